using Microsoft.ML;
using VarPro.ML.Evaluation;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>One fit, stage by stage: read the table, measure the importances, find the path, and cut.</summary>
internal static class Selector
{
    public static SelectionRun Run(IDataView input, ColumnRoles roles, int seed)
    {
        VarProOptions options = roles.Options;
        var context = new FitContext(seed, options.Threads, options.Progress, options.CancellationToken);
        var deadline = new Deadline(options.TimeLimit, options.Clock);
        TrainingData data = TrainingData.Read(input, roles, deadline, context);

        // At the time limit, the last stage that was finished is the answer.
        using CancellationTokenSource timer = deadline.Source(context.Cancellation);
        FitContext timed = context.Until(deadline, timer);
        var resamples = new Resamples(data, options, timed);
        Stage? last = null;
        try
        {
            foreach (Stage stage in Stages(data, roles, timed))
                last = stage;
            ColumnRoles plain = roles with { Options = options with { Without = null } };
            resamples.Run((rows, inner) => Stages(rows, plain, inner).Last().Kept().Select(feature => feature.Name));
        }
        catch (OperationCanceledException) when (timer.IsCancellationRequested)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            last ??= FromAssociations(data, roles, context);
        }
        return ResultBuilder.Build(last!, resamples, roles, context);
    }

    /// <summary>All the features beside all but those that the options name.</summary>
    public static VarProComparison CostWithout(IDataView input, ColumnRoles roles, int seed)
    {
        VarProOptions options = roles.Options;
        var context = new FitContext(seed, options.Threads, options.Progress, options.CancellationToken);
        Analysis analysis = Analyze(TrainingData.Read(input, roles, new Deadline(null), context), options, context);
        TrainerPath? trainer = TrainerOf(analysis, roles, context);
        return trainer?.Fault is { } fault
            ? throw new VarProException(fault)
            : Without(analysis, options, new OwnPath(analysis, options, context), trainer)!;
    }

    /// <summary>Each stage is a whole answer, and a better one than the last.</summary>
    private static IEnumerable<Stage> Stages(TrainingData data, ColumnRoles roles, FitContext context)
    {
        Analysis analysis = Analyze(data, roles.Options, context);
        Stage stage = Stage.Of(analysis, roles, context);
        yield return stage with { Basis = "the importances, and on no held-out figure" };

        var ours = new OwnPath(analysis, roles.Options, context);
        const string Undescribed = "and lacks the rules in words and the effects";
        stage = ours.WithPath(stage);
        string lack = roles.Options.Trainer is null ? Undescribed : "and on no trial of your trainer";
        yield return stage with { Basis = $"our own trees, {lack}" };

        stage = ours.WithErrorCurve(stage);
        TrainerPath? trainer = TrainerOf(analysis, roles, context);
        if (trainer?.Fault is { } fault)
        {
            context.Warnings.Add(fault + " It had no say here, and our own trees made the selection.");
            trainer = null;
        }
        else if (trainer is not null)
        {
            stage = trainer.Improve(stage);
            yield return stage with { Basis = $"your trainer, {Undescribed}" };
        }

        stage = ours.WithKeptSet(stage);
        yield return stage with { Without = Without(analysis, roles.Options, ours, trainer) };
    }

    /// <summary>
    /// The answer of a fit that finished no stage. Its rows stay ungrouped, so that nothing which rows like these need is lost.
    /// </summary>
    private static Stage FromAssociations(TrainingData data, ColumnRoles roles, FitContext context) =>
        Stage.Of(new Analysis(data, Importances.Marginal(data.Table, data.Target, context), null), roles, context) with
        {
            Basis = "each feature's own association with the target, which misses interactions",
        };

    private static TrainerPath? TrainerOf(Analysis analysis, ColumnRoles roles, FitContext context) =>
        roles.Options.Trainer is null ? null : new TrainerPath(analysis, roles, context);

    /// <summary>
    /// All the variables beside all but those that the options name. No rows chose that set, so every fold tries it as it is.
    /// </summary>
    private static VarProComparison? Without(Analysis analysis, VarProOptions options, OwnPath ours, TrainerPath? trainer)
    {
        if (options.Without is not { } names)
            return null;
        int[] rest =
            [.. analysis.Validation!.Usable.Except(names.Select(name => analysis.Data.Layout.VariableNamed(name, "to do without")))];
        return trainer is null
            ? ours.Compare(rest)
            : trainer.Compare(rest)
                ?? throw new VarProException($"Without {DisplayText.List(names)} no feature is left for the trainer. Name fewer.");
    }

    private static Analysis Analyze(TrainingData data, VarProOptions options, FitContext context)
    {
        Analysis On(Problem problem)
        {
            CrossValidation validation = problem.CrossValidate();
            bool isPapers = options.Method == VarProMethod.Paper;
            return new Analysis(data, isPapers ? PaperMethod.Measure(problem) : DefaultImportance.Measure(problem, validation), validation)
            {
                Model = data.Input.Model?.Figures(problem, validation),
            };
        }
        if (data.HasValidationRows)
        {
            // A variable that leaks the label hides the true causes from the trees, so they grow again without those that fail.
            Problem problem = ValidationRows.ProblemOf(data, options, context);
            Analysis analysis = On(problem);
            Importances released = options.Method == VarProMethod.Paper
                ? DefaultImportance.Measure(problem, analysis.Validation!)
                : analysis.Importances;
            return ValidationRows.Without(released.Failing, data, options, context) is { } rest
                ? Analyze(rest, options, context)
                : analysis;
        }
        Analysis Of(BinnedTable table) => On(data.ProblemOf(table, data.Target, options, context));
        return data.Guess is { } guess ? guess.Join(Of(guess.Grouped), Of(guess.Ungrouped)) : Of(data.Table);
    }
}
