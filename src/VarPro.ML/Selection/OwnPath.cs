using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Results;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Selection;

/// <summary>The stages of a fit in which our own learner chooses and measures sets of variables.</summary>
internal sealed class OwnPath
{
    // Below this paper's score a feature is no candidate for the out-of-bag cutoff, which would often choose it by chance.
    private const double LeastPaperCandidate = 0.1;

    private readonly Analysis _analysis;
    private readonly VarProOptions _options;
    private readonly FitContext _context;
    private readonly Evaluator _evaluator;
    private readonly VarProMetric _shown;
    private readonly FeatureOrder _first;

    public OwnPath(Analysis analysis, VarProOptions options, FitContext context)
    {
        (_analysis, _options, _context, CrossValidation validation) = (analysis, options, context, analysis.Validation!);

        // A metric that comes with a trainer is for that trainer alone.
        VarProMetric? metric = options.Trainer is null ? options.Metric : null;
        _evaluator = metric is null ? validation.Evaluator : validation.Evaluator.By(metric);
        _shown = metric ?? MetricChoice.Familiar(options, validation.Folds.Target);
        _first = FirstOrder.Of(analysis, areRulesOurs: options.Rules == VarProRules.Trees);
    }

    /// <summary>Adds the default set and the path. The path waits to be asked for, unless the cutoff or a trainer needs it.</summary>
    public Stage WithPath(Stage stage)
    {
        _context.BeginStage("Choosing the cutoff");
        (VarProCutoff cutoff, InputVariable[] variables) = (stage.Asked, _analysis.Data.Layout.Variables);
        (int size, int needed, string? caution) = DefaultCutoff.Size(_analysis, _first, _evaluator);
        int[] kept = _first.Variables[..size];
        var set = new ChosenSet(VarProCutoff.Validated, stage.RanksWith(kept), FiguresOf(kept, _first));
        stage = stage.With(set with { Unproven = stage.Ranking.RanksOf(kept[needed..]), Caution = caution });
        bool isOneNumber = MetricChoice.IsOneNumber(_options, _analysis.Target);
        stage =
            stage with { Order = _first, Summary = stage.Summary with { LabelDeviation = isOneNumber ? _evaluator.LabelDeviation : null } };

        var finder = new PathFinder(_first, _analysis.AlwaysKept.Length, size, variables);
        var figures = new PathFigures(_shown, _options is { Trainer: null, Metric: not null }, variables);
        if (!cutoff.CutsPath && _options.Trainer is null)
            return stage with { Summary = stage.Summary with { Path = Later(finder, figures, _evaluator, _context) } };

        _context.BeginStage("Finding the path");
        int? asked = cutoff.Rule == CutoffRule.Top ? (int)cutoff.Amount : cutoff.Bounds.Most;
        FeatureOrder order = finder.Find(_evaluator, _context, asked);
        if (cutoff.Rule == CutoffRule.Budget)
        {
            kept = finder.Within(cutoff.Amount, _evaluator, _context);
            order = order.StartingWith(kept);
            stage = stage.With(new ChosenSet(cutoff.Within(CutoffBounds.None), stage.RanksWith(kept), FiguresOf(kept, order)));
        }
        VarProPath path = figures.Measure(order, _evaluator, [size, kept.Length, asked ?? 0]);
        return stage with { Order = order, Summary = stage.Summary with { Path = new(() => path) } };
    }

    /// <summary>Adds the out-of-bag errors, if the cutoff goes by them.</summary>
    public Stage WithErrorCurve(Stage stage)
    {
        if (stage.Asked.Rule != CutoffRule.OutOfBag)
            return stage;
        int[] candidates = _options.Method == VarProMethod.Paper && _analysis.Readings is null
            ? _analysis.Importances.Above(LeastPaperCandidate)
            : stage.Ranking.Order[..stage.Summary.SetOf(VarProCutoff.Validated)!.Ranks.Length];
        VarProErrorPoint[] errors = OutOfBagErrors.Measure(candidates, _analysis.Target, new WorkerPool(_analysis.Data.Table, _context));
        return stage with { Summary = stage.Summary with { ErrorCurve = errors } };
    }

    /// <summary>Adds our figures for the very set that the fit's cutoff keeps. A trainer's figure for it stays.</summary>
    public Stage WithKeptSet(Stage stage)
    {
        _context.BeginStage("Measuring the selected features");
        int[] kept = stage.KeptVariables();
        SetFigures figures = FiguresOf(kept, _first with { Proven = stage.Order!.Proven });
        ChosenSet set = stage.Summary.SetOf(stage.Asked) ?? new ChosenSet(stage.Asked, stage.RanksWith(kept), figures);
        _context.Advance(1);
        return stage.With(set with { Figures = stage.IsByTrainer ? figures with { Comparison = set.Figures.Comparison } : figures });
    }

    /// <summary>Some variables beside all of them, in the user's metric or else the one behind our skill.</summary>
    public VarProComparison Compare(int[] variables)
    {
        Evaluator evaluator = _evaluator.By(_options.Metric ?? VarProMetric.SkillFor(_analysis.Target.Task));
        return evaluator.Compare(evaluator.Score(variables));
    }

    /// <summary>The result holds this until the path is read, so it must hold nothing of the fit's context.</summary>
    private static Lazy<VarProPath?> Later(PathFinder finder, PathFigures figures, Evaluator evaluator, FitContext fit)
    {
        var context = new FitContext(fit.Seed, fit.Threads);
        Evaluator detached = evaluator.In(context);
        return new(() => figures.Measure(finder.Find(detached, context), detached, [finder.DefaultSize]));
    }

    private SetFigures FiguresOf(int[] variables, FeatureOrder order)
    {
        (Evaluator shown, int[][] sets) = (_evaluator.By(_shown), order.SetsLike(variables));
        (double skill, double error) = _evaluator.SkillOf(sets);
        return new SetFigures(shown.Compare(shown.Score(sets)), skill, error);
    }
}
