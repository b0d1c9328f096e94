using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>The skill of the folds' models on some number of variables.</summary>
/// <param name="Size">The number of variables.</param>
/// <param name="Skill">The mean over the repeats.</param>
/// <param name="Error">The standard error of one repeat. Luck that lies in the data is the same in them all.</param>
/// <param name="Influence">Each row's influence on the skill, summed over the repeats.</param>
internal sealed record ScoredSet(int Size, double Skill, double Error, float[] Influence)
{
    /// <summary>Where outliers would swamp it, the skill is of the bent label, and this is of the label as given; else null.</summary>
    public ScoredSet? AsGiven { get; init; }
}

/// <summary>Scores the predictions that the folds made for the rows that they held out.</summary>
internal sealed class FoldScorer(Folds folds, Target target, BinnedTable table)
{
    private readonly Skill _asGiven = new(target, table, folds.Rows);
    private readonly Skill? _bent = target.HasOutliers ? new(target.BentOnly(), table, folds.Rows) : null;

    // By fold, the place of each row that it holds out among all the folds' rows.
    private readonly int[][] _places = Array.ConvertAll(folds.Each, fold =>
        Array.ConvertAll(fold.HeldOut, row => Array.BinarySearch(folds.Rows, row))
    );

    public ScoredSet OfNone => new(0, 0, 0, new float[folds.Rows.Length]);

    /// <param name="size">The number of variables.</param>
    /// <param name="predictions">By fold, observed output and held-out row.</param>
    public ScoredSet Score(int size, float[][][] predictions) =>
        _bent is null
            ? Score(size, predictions, _asGiven)
            : Score(size, predictions, _bent) with
            {
                AsGiven = Score(size, predictions, _asGiven),
            };

    /// <summary>The standard error of a sum of differences between skills.</summary>
    public double Error(params (ScoredSet First, ScoredSet Second)[] pairs)
    {
        var difference = new float[folds.Rows.Length];
        Array.ForEach(pairs, pair => Kernels.AddTo(difference, pair.First.Influence, 1));
        Array.ForEach(pairs, pair => Kernels.AddTo(difference, pair.Second.Influence, -1));
        return RootSumOfSquares(difference) / folds.Repeats;
    }

    /// <summary>From no variables to all, each with the error of its difference from all.</summary>
    public VarProSkillPoint[] Curve(IEnumerable<ScoredSet> sets)
    {
        ScoredSet[] rising = [OfNone, .. sets.OrderBy(set => set.Size)];
        return Array.ConvertAll(rising, set => new VarProSkillPoint(set.Size, set.Skill, Error((set, rising[^1]))));
    }

    /// <summary>Pools the folds of each repeat, and averages over the repeats.</summary>
    private ScoredSet Score(int size, float[][][] predictions, Skill skill)
    {
        var influence = new float[folds.Rows.Length];
        float[][] pooled = Array.ConvertAll(predictions[0], _ => new float[folds.Rows.Length]);
        double total = 0;
        double error = 0;
        for (int fold = 0; fold < predictions.Length; fold++)
        {
            int[] places = _places[fold];
            for (int output = 0; output < pooled.Length; output++)
            {
                for (int row = 0; row < places.Length; row++)
                    pooled[output][places[row]] = predictions[fold][output][row];
            }
            if ((fold + 1) % folds.InRepeat == 0)
                total += skill.Of(pooled, influence);
            if (fold + 1 == folds.InRepeat)
                error = RootSumOfSquares(influence);
        }
        return new ScoredSet(size, total / folds.Repeats, error, influence);
    }

    private double RootSumOfSquares(float[] influence) => Math.Sqrt(table.Units.VarianceOfSum(folds.Rows, influence));
}
