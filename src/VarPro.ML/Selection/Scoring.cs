using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Selection;

/// <summary>
/// Runs the default plan or the paper's on each reading of the rows, and adds the validated set and the order of prediction.
/// </summary>
internal sealed class Scoring(Draft draft, VarProOptions options, FitContext context)
{
    public Scores Run()
    {
        TrainingData data = draft.Data;
        Scores scores = data.HasValidationRows ? OnValidationRows() : Plan(ProblemOf(data.Guess?.Guarded ?? data.Table, draft));
        Scores? alike = data.Guess is null ? null : Plan(ProblemOf(data.Guess.Alike, offered: null));
        if (scores.Validation is null)
            return scores;
        context.BeginStage("Choosing the cutoff");
        return WithOrder(alike is null ? scores.WithSafeSet() : data.Guess!.Join(alike, scores));
    }

    /// <summary>
    /// A variable that leaks the label hides the true causes from the trees, so the plan runs again without those that fail.
    /// </summary>
    private Scores OnValidationRows()
    {
        while (true)
        {
            Problem problem = ValidationRows.ProblemOf(draft.Data, options, context);
            Scores scores = DefaultPlan.Run(problem);
            if (ValidationRows.Without(scores.Failing, draft.Data, options, context) is { } rest)
            {
                draft.Data = rest;
                continue;
            }
            scores = options.Method == VarProMethod.Paper ? Plan(problem) : scores;
            return scores with { Target = draft.Data.Like(scores.Target).Target, ReleasedOn = (scores.Target, problem.Workers) };
        }
    }

    private Problem ProblemOf(BinnedTable table, Draft? offered)
    {
        TrainingData data = draft.Data;
        var workers = new WorkerPool(table, context);
        return new Problem(options, data.Layout.Variables, data.Target, data.GivenRules?.Build(table, context.Cancellation), workers)
        {
            Draft = offered,
        };
    }

    private Scores Plan(Problem problem)
    {
        bool cutoffValidates = options.Cutoff.Needs is CutoffNeeds.SkillCurve or CutoffNeeds.EliminationOrder;
        bool validates = cutoffValidates || options.IsJudged || options.Without is not null || draft.Data.Guess is not null;
        return options.Method == VarProMethod.Paper ? PaperPlan.Run(problem, validates) : DefaultPlan.Run(problem);
    }

    /// <summary>Adds the order of prediction. Given rules and the paper's score keep their own.</summary>
    private Scores WithOrder(Scores scores)
    {
        CrossValidation validation = scores.Validation!;
        bool isPapers = options.Method == VarProMethod.Paper;
        if (isPapers && options.Cutoff.Needs != CutoffNeeds.EliminationOrder && !options.IsJudged)
            return scores;
        int[] kept = draft.Data.GivenRules is null && !isPapers ? [.. scores.Safe!.Variables, .. scores.Safe.Extras] : [];
        int[] order = validation.Elimination.OrderOfPrediction(scores.Standing(), kept, validation.Folds, validation.Paths);
        return scores with { EliminationOrder = order };
    }
}
