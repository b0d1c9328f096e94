using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Results;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>The stage of a fit in which the user's trainer chooses and measures the path.</summary>
internal sealed class TrainerPath
{
    // A large table needs a trainer to predict only so many held-out rows, and further folds would only take time.
    private const int EnoughRows = 6000;

    private readonly Analysis _analysis;
    private readonly TrainerLearner _learner;
    private readonly Evaluator _evaluator;
    private readonly FitContext _context;

    /// <summary>Scores all the variables, so a trainer that cannot work fails here.</summary>
    public TrainerPath(Analysis analysis, ColumnRoles roles, FitContext context)
    {
        context.BeginStage("Trying the trainer");
        CrossValidation validation = analysis.Validation!;
        Folds folds = Folds.Whole(validation.Folds.Table, validation.Folds.Target, context).HoldingOut(EnoughRows);
        var metric = new BoundMetric(MetricChoice.For(roles.Options, folds.Target, roles.Label), folds);
        (_analysis, _context, _learner) = (analysis, context, new TrainerLearner(analysis.Data, roles, metric));
        _evaluator = new Evaluator(_learner, metric, validation.Usable, context);
        Compare(InEveryFold(validation.Usable));
    }

    /// <summary>Null unless the trainer does far worse than guessing on all the variables, so that its figures mean nothing.</summary>
    public string? Fault =>
        _evaluator.Metric.Metric.Evaluate is null
        && _evaluator.By(VarProMetric.SkillFor(_evaluator.Folds.Target.Task)) is var usual
        && usual.Metric.FarBelowGuessing(usual.All) is { } figure
            ? $"On all the features, your trainer ({_learner.Name}) has {figure}, which is far worse than guessing. Check that it learns "
                + "this label, and that its Score is in the same units. It may also need normalised features, or more rows."
            : null;

    /// <summary>The stage with the trainer's path, and the trainer's figure for the set that is then kept.</summary>
    /// <param name="stage">The stage of our own learner.</param>
    public Stage Improve(Stage stage)
    {
        (VarProCutoff cutoff, ResultSummary summary, int[] ours) = (stage.Asked, stage.Summary, stage.KeptVariables());
        bool isSized = cutoff.Rule == CutoffRule.Validated || cutoff.IsSmallest;
        int[] held = cutoff.Rule == CutoffRule.Validated && IsBlind() ? _analysis.Clear : _analysis.AlwaysKept;
        (FeatureOrder[] proposals, int linearSize) = Proposals(stage.Order!);

        // A set that the importances choose is scored before the search can use up the fits.
        int[][]? asCut = cutoff.CutsImportances ? InFolds(stage.Order!).SetsLike(ours) : null;
        VarProComparison? figures = asCut is null ? null : Compare(asCut);
        var search =
            new TrainerSearch(_evaluator, [.. proposals.Select(order => order.Through(held))], held.Length, () => _learner.HasFitsLeft);
        int size = ours.Length;
        if (isSized)
            size = Fewest(search, stage, linearSize);
        else if (cutoff.Rule == CutoffRule.Budget)
            size = search.Best(proposals.Select((order, at) => at == 0 ? (order.Through(ours), size) : Affordable(order, cutoff)));
        else if (size > 0)
            search.Improve(size);
        figures ??= Compare(asCut ?? search.Order.Sets(size));
        search.MeasureAround(size);

        if (_learner.Failure is { } failure)
            _context.Warnings.Add("A set of features was passed over. " + failure.Said);
        VarProPath path = PathFigures.Known(search.Order, _evaluator, _analysis.Data.Layout.Variables, summary.Path.Value!);
        summary = summary with
        {
            Path = new(() => path),
            Sets = Array.ConvertAll(summary.Sets, set => set with { Figures = set.Figures with { Comparison = null } }),
            LabelDeviation = summary.LabelDeviation is null ? null : _evaluator.LabelDeviation,
            Settings = new(summary.Settings) { ["trainer"] = _learner.Name, ["trainerFits"] = Invariant($"{_learner.Fits}") },
        };
        int[] kept = asCut is null ? search.Order.Variables[..size] : ours;
        stage = stage with { Order = search.Order, Summary = summary, IsByTrainer = true };
        return stage.With(new ChosenSet(cutoff, stage.RanksWith(kept), new(figures, null, null)));
    }

    /// <summary>Null for no variables, if the metric is the user's own function.</summary>
    public VarProComparison? Compare(int[] variables) => Compare(InEveryFold(variables));

    private VarProComparison? Compare(int[][] sets) =>
        _evaluator.Score(sets) is var score && double.IsFinite(score.Value) ? _evaluator.Compare(score)
        : sets[0].Length == 0 ? null
        : throw _learner.Failure ?? new VarProException(
            Invariant($"With {sets[0].Length} features, {_evaluator.Metric.Name} is not a finite number on the held-out rows. ")
                + "If the trainer's scores are NaN, replace missing values and normalise the features before it. Else use another metric."
        );

    private int[][] InEveryFold(int[] variables) => Array.ConvertAll(_evaluator.Folds.Each, _ => variables);

    /// <summary>The trainer runs in the first of our own folds.</summary>
    private FeatureOrder InFolds(FeatureOrder order) => order with { InFolds = order.InFolds[.._evaluator.Folds.Each.Length] };

    /// <summary>Outliers can hide a real effect from any metric, and rows like these can hide what new groups need.</summary>
    private bool IsBlind() => TailCheck.IsSwamped(_analysis.Validation!) || _analysis.Readings?.AtStake.Length > 0;

    private int Fewest(TrainerSearch search, Stage stage, int linearSize)
    {
        VarProCutoff cutoff = stage.Asked;
        int ours = stage.Summary.SetOf(VarProCutoff.Validated)!.Ranks.Length;
        double tolerance = Cutoffs.Tolerance(cutoff, _evaluator.SkillUnit);

        // On few rows one of several small sets does well by luck, so going below our own default takes a standard error more.
        bool IsEnough(int size, SkillLoss ofAll, SkillLoss ofBest) =>
            cutoff.IsSmallest
                ? ofBest.Loss <= tolerance
                : ofBest.Loss <= Math.Clamp(ofBest.StandardError, SkillLoss.Negligible / 2, SkillLoss.Negligible)
                    && (size >= ours || ofAll.Loss + ofAll.StandardError <= SkillLoss.Negligible);
        int smallest = Cutoffs.SmallestCount(stage.Summary.Path.Value!, VarProCutoff.Smallest);
        int guess = Math.Max(linearSize, Math.Min(smallest, stage.Order!.Sure.Count));
        int size = search.Fewest(cutoff.Bounds, guess, IsEnough);

        // The best of several sets of noise would beat no model at all by luck.
        SkillLoss gain = _evaluator.GainOf(_evaluator.Score(search.Order.Sets(size)));
        return ours == 0 && cutoff.Bounds.Least is null && gain.Loss < 2 * gain.StandardError ? 0 : size;
    }

    private (FeatureOrder, int) Affordable(FeatureOrder order, VarProCutoff budget)
    {
        InputVariable[] variables = _analysis.Data.Layout.Variables;
        int[] set = [.. Cutoffs.Affordable(order.Variables.Where(order.Sure.Contains), each => variables[each].Cost, budget.Amount)];
        return (order.Through(set), Math.Min(set.Length, budget.Bounds.Most ?? int.MaxValue));
    }

    /// <summary>
    /// Our own order, a linear model's, and how many of that one the model plainly needs. On a wide table it goes by trend.
    /// </summary>
    private (FeatureOrder[] Orders, int LinearSize) Proposals(FeatureOrder ours)
    {
        (TrainingData data, CrossValidation validation) = (_analysis.Data, _analysis.Validation!);
        FeatureOrder Linear(int[] order, int[][] inFolds, HashSet<int> sure) =>
            InFolds(new FeatureOrder(ours.Variables, inFolds, sure)).StartingWith(order).Through(_analysis.AlwaysKept);
        Folds folds = validation.Folds;
        float[][] outputs = data.Target.Observed[..data.Target.Outputs];
        if (LeastSquaresOrder.Of(data.Table, data.Input.Stored!, data.Input.SourceName, outputs, folds.Training) is not { } linear)
        {
            int[][] byTrend = validation.OrdersByTrend();
            return ([InFolds(ours), Linear(FeatureOrder.Consensus(byTrend), byTrend, ours.Sure)], 0);
        }
        int[][] rows = [folds.Training, .. folds.Each.Take(_evaluator.Folds.Each.Length).Select(fold => fold.Growing)];
        (int[] Order, int Sure, int Large)[] runs = _context.Map(rows, some => linear.Eliminate(some, VarProCutoff.UsualTolerance));
        HashSet<int> sure = [.. ours.Sure, .. runs[0].Order.Take(runs[0].Sure)];
        FeatureOrder ofLeastSquares = Linear(runs[0].Order, [.. runs.Skip(1).Select(run => run.Order)], sure);
        return ([InFolds(ours) with { Sure = sure }, ofLeastSquares], runs[0].Large);
    }
}
