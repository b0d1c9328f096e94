using System.Collections.Concurrent;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Evaluation;

/// <summary>A kind of model, by which sets of variables are judged.</summary>
/// <param name="Orders">By fold, the variables from most to least worth keeping, going by its growing rows alone.</param>
/// <param name="Predict">Learns from some variables on a fold's growing rows, and predicts each output of its held-out rows.</param>
internal sealed record SetJudge(int[][] Orders, Func<int, int[], Workspace, float[][]> Predict);

/// <summary>Scores any set of variables in the folds. A set is fitted only once in a fold.</summary>
internal sealed class SetMeter(SetJudge judge, Folds folds, FoldScorer scorer, WorkerPool workers)
{
    private readonly ConcurrentDictionary<(int Fold, ulong Set), float[][]> _predictions = new();
    private ScoredSet? _all;

    public int[][] Orders => judge.Orders;

    /// <summary>The score of all the variables.</summary>
    public ScoredSet All => _all ??= OfSize(judge.Orders[0].Length);

    /// <summary>The set as some rows alone would have chosen it: its sure members, and their own best in place of the others.</summary>
    /// <param name="set">The set.</param>
    /// <param name="sure">What any large part of the rows would have found, be it in the set or not.</param>
    /// <param name="order">Those rows' own order.</param>
    public static T[] AsChosenBy<T>(T[] set, HashSet<T> sure, IEnumerable<T> order) =>
        [.. set.Where(sure.Contains).Concat(order.Where(member => !sure.Contains(member))).Take(set.Length)];

    public void Remember(int fold, int[] set, float[][] predictions) => _predictions[Key(fold, set)] = predictions;

    /// <summary>The score of each fold's own first so many.</summary>
    public ScoredSet OfSize(int size) => Score(Array.ConvertAll(judge.Orders, order => order[..Math.Min(size, order.Length)]));

    /// <summary>
    /// All the rows chose the set, so its doubtful members look better on them than they are. The folds show by how much: on one fold's
    /// held-out rows, the choice of the next fold, which saw those rows, beats the fold's own.
    /// </summary>
    public SetCost Measure(int[] set, HashSet<int> sure)
    {
        set = [.. set.Intersect(judge.Orders[0])];
        int[][] own = Array.ConvertAll(judge.Orders, order => AsChosenBy(set, sure, order));
        int[] OfNext(int fold) => own[fold - fold % folds.InRepeat + (fold + 1) % folds.InRepeat];
        ScoredSet apparent = Score(Array.ConvertAll(own, _ => set));
        bool isAgreed = own.DistinctBy(choice => Key(0, choice)).Count() == 1;
        ScoredSet unseen = isAgreed ? apparent : Score(own);
        ScoredSet seen = isAgreed ? apparent : Score(Array.ConvertAll(Indices.Upto(own.Length), OfNext));

        SetCost CostIn(Func<ScoredSet, ScoredSet> label)
        {
            double optimism = Math.Max(0, label(seen).Skill - label(unseen).Skill);
            double skill = label(apparent).Skill - optimism;
            (ScoredSet, ScoredSet)[] pairs = [(label(All), label(apparent)), (label(seen), label(optimism > 0 ? unseen : seen))];
            return new SetCost(skill, label(All).Skill - skill, scorer.Error(pairs)) { Optimism = optimism };
        }
        return CostIn(scored => scored.AsGiven ?? scored) with { Bent = All.AsGiven is null ? null : CostIn(scored => scored) };
    }

    /// <summary>By fold, observed output and held-out row, from the first folds' models on a set each.</summary>
    public float[][][] Predictions(int[][] sets)
    {
        var predictions = new float[sets.Length][][];
        void Predict(int fold, Workspace workspace) =>
            predictions[fold] = _predictions.GetOrAdd(Key(fold, sets[fold]), _ => judge.Predict(fold, sets[fold], workspace));
        workers.ForEach(sets.Length, Predict, reportProgress: false);
        return predictions;
    }

    private static (int, ulong) Key(int fold, int[] set) => (fold, set.Aggregate(0UL, (sum, each) => sum + Hashing.Mix((ulong)each + 1)));

    private ScoredSet Score(int[][] sets) => sets[0].Length == 0 ? scorer.OfNone : scorer.Score(sets[0].Length, Predictions(sets));
}
