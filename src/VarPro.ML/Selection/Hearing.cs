using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>
/// Puts sets of variables before the user's trainer and metric. The fit's own orders propose the sets, and those judge them.
/// </summary>
internal sealed class Hearing
{
    private readonly TrainingData _data;
    private readonly VarProOptions _options;
    private readonly Scores _scores;
    private readonly CrossValidation _validation;
    private readonly FitContext _context;
    private readonly Grading _grading;
    private readonly IJudge _judge;
    private readonly Proposal _ofTrees;
    private readonly int _tries;
    private readonly MetricScore _ofAll;
    private VarProException? _failure;

    /// <summary>Scores all the variables.</summary>
    public Hearing(TrainingData data, ColumnRoles roles, Scores scores, FitContext context)
    {
        (_data, _options, _scores, _validation, _context) = (data, roles.Options, scores, scores.Validation!, context);
        context.BeginStage(_options.Trainer is null ? "Trying the metric" : "Trying the trainer");
        _grading = new Grading(Grading.MetricFor(_options, data.Target, roles.Label), _validation.Target, _validation.Table.Units);

        // More sets than the usual folds allow would mostly find luck, and take longer.
        _tries = _options.MaximumTrainerFits / Folds.Parts - 1;
        _judge = _options.Trainer is { } trainer
            ? new TrainerJudge(
                trainer,
                new TrainerFolds(data, roles, context).Of(_validation, _grading),
                roles.Label,
                _grading,
                context
            )
            {
                Fitted = fits => context.Advance(fits / (_judge!.Folds * (_tries + 1.0))),
            }
            : new TreeJudge(_validation, _validation.Target, _grading);
        _ofTrees = ProposalOf(scores.EliminationOrder!, _validation.Meter.Orders, scores.Sure());
        _ofAll = Scored(Array.ConvertAll(_ofTrees.InFolds, _ => _ofTrees.Order));
    }

    private int All => _ofTrees.Order.Length;

    /// <summary>What is said of a set that a cutoff chose; null if it is empty and the metric is the user's own.</summary>
    public Verdict? Of(int[] variables)
    {
        int[] set = [.. variables.Intersect(_ofTrees.Order)];
        return Said(variables, set, _ofTrees.SetsLike(set));
    }

    /// <summary>What is said of all the variables but some. No rows chose that set.</summary>
    public Verdict? Without(int[] variables)
    {
        int[] set = [.. _ofTrees.Order.Except(variables)];
        return Said(set, set, Array.ConvertAll(_ofTrees.InFolds, _ => set));
    }

    /// <summary>Finds the set for a validated or a smallest cutoff.</summary>
    /// <param name="offer">Receives a way to get the best answer so far, should time run out.</param>
    public Verdict Search(Action<Func<Verdict?>> offer)
    {
        VarProCutoff cutoff = _options.Cutoff;
        (Proposal? linear, int needed) = _options.Trainer is null ? (null, 0) : OfLinearModel();
        int[] held = Held();
        HashSet<int> sure = [.. _ofTrees.Sure, .. linear?.Sure ?? [], .. held];
        Proposal Led(Proposal own) => own with { Order = [.. held.Union(own.Order)], Sure = sure };
        int most = Math.Min(All, cutoff.Bounds.Most ?? All);
        int least = Math.Min(most, Math.Max(Math.Max(1, held.Length), cutoff.Bounds.Least ?? 0));
        var standard = new Standard(cutoff, _grading.Metric, _scores.Safe!.Variables.Length);
        var search = new SetSearch(Tried, _ofAll, linear is null ? [Led(_ofTrees)] : [Led(_ofTrees), Led(linear)], (least, most), standard);
        offer(() => search.Choice is { } soFar ? Said(soFar) : null);
        int enough = SkillCurves.Smallest(_validation.BentCurve ?? _validation.Curve, VarProCutoff.UsualTolerance);
        search.Run(Math.Max(needed, Math.Min(enough, _scores.Sure().Count)), _tries);
        JudgedSet choice = search.Choice ?? throw _failure!;

        // The best of several sets of noise would beat no model at all by luck.
        bool mayBeEmpty = held.Length == 0 && cutoff.Bounds.Least is null && _scores.Safe!.Variables.Length == 0;
        return mayBeEmpty && _judge.OfNone is { } none && choice.Score.Merit - none.Merit < 2 * choice.Score.ErrorBeside(none)
            ? Said(choice with { Variables = [], Score = none })
            : Said(choice);
    }

    /// <summary>A trainer that works on all the features can still fail on few, as SDCA does. Such a set does not serve it.</summary>
    private MetricScore Tried(int[][] sets)
    {
        try
        {
            return Scored(sets);
        }
        catch (VarProException error)
        {
            _context.Warnings.AddRange(_failure is null ? ["A set of features was passed over. " + error.Said] : []);
            _failure ??= error;
            return MetricScore.Failed;
        }
    }

    /// <summary>
    /// What must stay: what the user keeps, what another reading of the rows needs, and sure features that the judge could miss.
    /// </summary>
    private int[] Held()
    {
        bool isValidated = _options.Cutoff.IsValidated;
        SafeSet safe = _scores.Safe!;
        int[] ofOther = _scores.Other is not { AtStake.Length: > 0 } ? [] : _data.Guess!.Guess.Repeats > 0 ? safe.Extras : safe.Variables;

        // Our own small trees can gain from dropping what a stronger trainer needs.
        bool isBlind = _options.Trainer is null || TailCheck.IsSwamped(_validation);
        int[] needed = !isValidated ? [] : [.. ofOther, .. isBlind ? _scores.Sure() : []];
        return [.. _validation.Elimination.AlwaysKept.Union(_ofTrees.Order.Intersect(needed))];
    }

    /// <summary>A linear model's order, and how many of it that model plainly needs. On a wide table the order is by trend.</summary>
    private (Proposal, int Needed) OfLinearModel()
    {
        Folds folds = _validation.Folds;
        float[][] outputs = _data.Target.Observed[.._data.Target.Outputs];
        if (LinearOrder.Of(_data.Table, _data.Input.Stored!, _data.Input.SourceName, outputs, folds.Training) is not { } linear)
        {
            EliminationPath[] paths = _validation.Paths;
            double[] trends = _data.Table.SumByVariable([.. paths[0].Trends.Select((_, column) => paths.Sum(path => path.Trends[column]))]);
            return (ProposalOf(Indices.Descending(trends), Array.ConvertAll(paths, path => path.OrderByTrend), _scores.Sure()), 0);
        }
        int[][] rows = [folds.Training, .. folds.Each.Take(_judge.Folds).Select(fold => fold.Growing)];
        (int[] Order, int Sure, int Large)[] runs = _context.Map(rows, some => linear.Eliminate(some, VarProCutoff.UsualTolerance));
        return (
            ProposalOf(runs[0].Order, [.. runs.Skip(1).Select(run => run.Order)], [.. runs[0].Order.Take(runs[0].Sure)]),
            runs[0].Large
        );
    }

    /// <summary>Validation rows are the only held-out ones, so the very set is tried on them.</summary>
    private Proposal ProposalOf(int[] order, int[][] inFolds, HashSet<int> sure)
    {
        int[] usable = _scores.EliminationOrder!;
        return new([.. order.Intersect(usable).Union(usable)], inFolds[.._judge.Folds], _data.HasValidationRows ? [.. usable] : sure);
    }

    private Verdict? Said(int[] variables, int[] usable, int[][] inFolds) =>
        (usable.Length == All ? _ofAll : usable.Length == 0 ? _judge.OfNone : Scored(inFolds)) is { } score
            ? Said(new JudgedSet(variables, score, _ofAll))
            : null;

    private Verdict Said(JudgedSet set) =>
        new(set, _grading, _options.Trainer is { } trainer ? TrainerJudge.NameOf(trainer) : null, (_judge as TrainerJudge)?.Fits ?? 0);

    private MetricScore Scored(int[][] sets) =>
        _judge.Score(sets) is var score && double.IsFinite(score.Merit) ? score : throw NoNumber(sets[0].Length);

    private VarProException NoNumber(int features) =>
        new(
            Invariant($"With {features} features, {_grading.Name} is not a finite number on the held-out rows. ")
                + "If the trainer's scores are NaN, replace missing values and normalise the features before it. Else use another metric."
        );
}
