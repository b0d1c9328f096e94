using Microsoft.ML;
using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>One fit, stage by stage: read, score, cut, measure what was kept, and do it all again on resamples.</summary>
internal static class Selector
{
    // Below this paper's score, or else below the validated cutoff, a feature is not a candidate for the out-of-bag cutoff,
    // which would often choose it by chance.
    private const double LeastPaperCandidate = 0.1;

    public static SelectionRun Run(IDataView data, ColumnRoles roles, int seed)
    {
        VarProOptions options = roles.Options;
        var context = new FitContext(seed, options.Threads, options.Progress, options.CancellationToken);
        roles.Check(data.Schema);
        var deadline = new Deadline(options.TimeLimit, options.Clock);
        var draft = new Draft(TrainingData.Read(data, roles, deadline, context), context);
        if (options.IsJudged)
            Grading.MetricFor(options, draft.Data.Target, roles.Label);
        using CancellationTokenSource timer = deadline.Source(context.Cancellation);
        FitContext timed = context.Until(deadline, timer);
        var resamples = new Resamples(draft.Data, roles, timed);
        SelectionRun? run = null;
        try
        {
            run = Choose(draft, roles, timed, isDescribed: true);
            resamples.Run((own, inner) => Choose(new Draft(own, inner), roles, inner, isDescribed: false).Result);
        }
        catch (OperationCanceledException) when (timer.IsCancellationRequested)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            run ??= InHaste(draft, roles, context);
        }
        return run with { Result = resamples.AddTo(run.Result) };
    }

    /// <summary>All the work of one selection that the time limit can stop.</summary>
    private static SelectionRun Choose(Draft draft, ColumnRoles roles, FitContext context, bool isDescribed)
    {
        VarProOptions options = roles.Options;
        Scores scores = new Scoring(draft, options, context).Run();
        TrainingData data = draft.Data;
        string lacking = options.IsJudged ? "and on no trial of your trainer or metric" : "and lacks the rules in words and the effects";
        draft.Offer($"the finished importances, {lacking}", () => scores);

        var workers = new WorkerPool(data.Table, context);
        var maker = new ResultMaker(data, roles, scores, context);
        double least = options.Method == VarProMethod.Paper && data.Guess is null ? LeastPaperCandidate : scores.Safe!.Z0;
        VarProErrorPoint[] errors =
            options.Cutoff.Needs == CutoffNeeds.ErrorCurve
                ? ErrorCurve.Measure(maker.Ranking.Above(least), scores.Target, workers)
                : [];
        Hearing? hearing = null;
        if (options.IsJudged && (isDescribed || options.Cutoff.IsSearched))
        {
            hearing = new Hearing(data, roles, scores, context);
            Verdict? verdict = options.Cutoff.IsSearched
                ? hearing.Search(soFar => draft.Offer("the sets that had been tried by then", () => scores.With(soFar())))
                : hearing.Of(maker.VariablesOf(maker.Cut(errors, []).Selected));
            maker = new ResultMaker(data, roles, scores = scores.With(verdict), context);
            draft.Offer("the finished selection, and lacks the rules in words and the effects", () => scores);
        }
        VarProComparison? without = isDescribed && options.Without is { } names ? CostWithout(names, data, scores, hearing) : null;

        context.BeginStage("Measuring the selected features");
        VarProResult result = maker.Cut(errors, maker.Measure(errors));
        SelectionRun run = isDescribed ? maker.Described(result, workers) : new SelectionRun(result, scores, data);
        context.Advance(1);
        return run with { Without = without };
    }

    private static VarProComparison CostWithout(string[] names, TrainingData data, Scores scores, Hearing? hearing)
    {
        int[] variables = Array.ConvertAll(names, name => data.Layout.VariableNamed(name, "to do without"));
        if (hearing is not null)
        {
            return hearing.Without(variables)?.Comparison
                ?? throw new VarProException($"Without {DisplayText.List(names)} no feature is left for the trainer. Name fewer.");
        }
        int[] rest = [.. scores.Validation!.Elimination.Variables.Except(variables)];
        SetCost cost = scores.Validation.Meter.Measure(rest, sure: [.. rest]);
        return new VarProComparison(
            ResultWords.Measure(data.Target.Task),
            higherIsBetter: true,
            cost.Skill + cost.Loss,
            cost.Skill,
            cost.Error
        );
    }

    private static SelectionRun InHaste(Draft draft, ColumnRoles roles, FitContext context)
    {
        Scores scores = draft.Data.Guess?.InHaste(draft.Scores()) ?? draft.Scores();
        string warning = Invariant($"The time limit of {roles.Options.TimeLimit?.TotalSeconds} s stopped the fit. ");
        VarProResult result = new ResultMaker(draft.Data, roles, scores, context).Cut([], []);
        return new SelectionRun(result.Warn($"{warning}The result rests on {draft.Basis}."), scores, draft.Data);
    }
}
