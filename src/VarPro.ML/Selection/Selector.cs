using Microsoft.ML;
using VarPro.ML.Data;
using VarPro.ML.Reading;
using VarPro.ML.Running;
using VarPro.ML.Trees;
using VarPro.ML.Validation;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>One fit, stage by stage: read, score by the default plan or the paper's, cut, and measure what was kept.</summary>
internal static class Selector
{
    // Below this paper's score, or else below the validated cutoff, a feature is not a candidate for the out-of-bag cutoff,
    // which would often choose it by chance.
    private const double LeastPaperCandidate = 0.1;

    public static SelectionRun Run(IDataView data, ColumnRoles roles, int seed)
    {
        VarProOptions options = roles.Options;
        int threads = options.NumberOfThreads ?? Environment.ProcessorCount;
        var context = new FitContext(seed, threads, options.Progress, options.CancellationToken);
        roles.Check(data.Schema);
        var deadline = new Deadline(options.TimeLimit, options.Clock);
        TrainingData read = TrainingData.Read(data, roles, deadline, context);
        using CancellationTokenSource timer = deadline.Source(context.Cancellation);
        var draft = new Draft(read.Guess?.Guarded ?? read.Table, read.Target, context);
        try
        {
            return Finish(read, roles, draft, new WorkerPool(read.Table, context.Until(deadline, timer)));
        }
        catch (OperationCanceledException) when (timer.IsCancellationRequested)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            Scores scores = read.Guess?.InHaste(draft.Scores()) ?? draft.Scores();
            string warning = Invariant($"The time limit of {options.TimeLimit?.TotalSeconds} s stopped the fit. ");
            VarProResult result = new ResultMaker(read, roles, scores, context).Cut([], []);
            return new SelectionRun(result.Warn($"{warning}The result rests on {draft.Basis}."), scores, read);
        }
    }

    /// <summary>All the work that the time limit can stop.</summary>
    private static SelectionRun Finish(TrainingData data, ColumnRoles roles, Draft draft, WorkerPool workers)
    {
        (VarProOptions options, FitContext context) = (roles.Options, workers.Context);
        CutoffNeeds needs = options.Cutoff.Needs;
        Scores Plan(BinnedTable table, Draft? offered)
        {
            WorkerPool own = table == workers.Table ? workers : new WorkerPool(table, context);
            var problem = new Problem(options, data.Layout.Variables, data.Target, data.GivenRules?.Build(table, context.Cancellation), own)
            {
                Draft = offered,
            };
            bool validates = data.Guess is not null || needs is CutoffNeeds.SkillCurve or CutoffNeeds.EliminationOrder;
            return options.Method == VarProMethod.Paper ? PaperPlan.Run(problem, validates) : DefaultPlan.Run(problem);
        }
        Scores scores = Plan(data.Guess?.Guarded ?? data.Table, draft);
        Scores? alike = data.Guess is null ? null : Plan(data.Guess.Alike, offered: null);
        if (scores.Validation is not null)
        {
            context.BeginStage("Choosing the cutoff");
            scores = WithOrder(alike is null ? scores.WithSafeSet() : data.Guess!.Join(alike, scores), options, data.GivenRules is null);
        }
        draft.Offer("the finished importances, and lacks the rules in words and the effects", () => scores);

        var maker = new ResultMaker(data, roles, scores, context);
        VarProErrorPoint[] errors =
            needs == CutoffNeeds.ErrorCurve
                ? ErrorCurve.Measure(maker.Ranking.Above(scores.Safe?.Z0 ?? LeastPaperCandidate), scores.Target, workers)
                : [];
        context.BeginStage("Measuring the selected features");
        SelectionRun run = maker.Described(maker.Cut(errors, maker.Measure(errors)), workers);
        context.Advance(1);
        return run;
    }

    /// <summary>Adds the order of prediction. Given rules and the paper's score keep their own.</summary>
    private static Scores WithOrder(Scores scores, VarProOptions options, bool growsRules)
    {
        CrossValidation validation = scores.Validation!;
        bool isPapers = options.Method == VarProMethod.Paper;
        if (isPapers && options.Cutoff.Needs != CutoffNeeds.EliminationOrder)
            return scores;
        int[] kept = growsRules && !isPapers ? [.. scores.Safe!.Variables, .. scores.Safe.Extras] : [];
        int[] order = validation.Elimination.OrderOfPrediction(scores.Standing(), kept, validation.Folds, validation.Paths);
        return scores with { EliminationOrder = order };
    }
}
