using Microsoft.ML;
using VarPro.ML.Explaining;
using VarPro.ML.Importance;
using VarPro.ML.Reading;
using VarPro.ML.Results;
using VarPro.ML.Rules;
using VarPro.ML.Running;
using VarPro.ML.Trees;
using VarPro.ML.Validation;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>One fit, stage by stage: read, score by the default plan or the paper's, rank, describe, explain.</summary>
internal static class Selector
{
    // Below this paper's score, or else below the validated cutoff, a feature is not a candidate for the out-of-bag cutoff,
    // which would often choose it by chance.
    private const double LeastPaperCandidate = 0.1;

    public static SelectionRun Run(IDataView data, ColumnRoles roles, int seed)
    {
        VarProOptions options = roles.Options;
        var context = new FitContext(
            seed,
            options.NumberOfThreads ?? Environment.ProcessorCount,
            options.Progress,
            options.CancellationToken
        );
        roles.Check(data.Schema);
        var deadline = new Deadline(options.TimeLimit, options.Clock);
        TrainingData read = TrainingData.Read(data, roles, deadline, context);
        using CancellationTokenSource timer = deadline.Source(context.Cancellation);
        var draft = new Draft(read.Table, read.Target, context);
        try
        {
            return Finish(read, roles, draft, new WorkerPool(read.Table, context.Until(deadline, timer)));
        }
        catch (OperationCanceledException) when (timer.IsCancellationRequested)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            Scores scores = draft.Scores();
            VarProResult result = ResultOf(read, roles, scores, [], [], context)
                .Warn(
                    Invariant($"The time limit of {options.TimeLimit?.TotalSeconds} s stopped the fit. The result rests on {draft.Basis}.")
                );
            return new SelectionRun(result, scores, read, null);
        }
    }

    /// <summary>All the work that the time limit can stop.</summary>
    private static SelectionRun Finish(TrainingData data, ColumnRoles roles, Draft draft, WorkerPool workers)
    {
        VarProOptions options = roles.Options;
        RuleSet[]? given = data.GivenRules?.Build(data.Table, workers.Context.Cancellation);
        var problem = new Problem(options, data.Layout.Variables, data.Target, given, workers) { Draft = draft };
        Scores scores = options.Method == VarProMethod.Paper ? PaperPlan.Run(problem) : DefaultPlan.Run(problem);
        draft.Offer("the finished importances, and lacks the rules in words and the effects", () => scores);
        var ranking = new Ranking(scores, data.SetAside);
        VarProErrorPoint[] curve =
            options.Cutoff.Needs == CutoffNeeds.ErrorCurve
                ? ErrorCurve.Measure(ranking.Above(scores.Validation?.Z0 ?? LeastPaperCandidate), scores.Target, workers)
                : [];
        Dictionary<int, VarProRuleExample[]> rules = StrongestRules.Find(
            ranking.WorthDescribing(),
            scores.Examples,
            scores.Target,
            workers
        );
        (VarProResult result, SeenRows? seen) = Explanations.Add(
            ResultOf(data, roles, scores, curve, rules, workers.Context),
            data,
            scores.Target,
            workers
        );
        return new SelectionRun(result, scores, data, seen);
    }

    private static VarProResult ResultOf(
        TrainingData data,
        ColumnRoles roles,
        Scores scores,
        VarProErrorPoint[] curve,
        Dictionary<int, VarProRuleExample[]> rules,
        FitContext context
    )
    {
        VarProOptions options = roles.Options;
        var ranking = new Ranking(scores, data.SetAside);
        VarProFeature[] features = ranking.Features(data.Layout.Variables, rules);
        IEnumerable<int> suspects = ranking.Above(VarProCutoff.UsualZ0).Take(5);
        var summary = new ResultSummary(
            scores.Target.Task,
            options.Method,
            roles.TargetColumn,
            data.Table.Rows,
            data.Rows.Read,
            scores.Target.Names,
            Settings(options, scores.Paper.Repetitions, context.Seed),
            [
                .. context.Warnings,
                .. TailCheck.Warnings(scores.Validation, roles.TargetColumn),
                .. Leakage.Warnings(suspects, data.Layout.Variables, data.Table, scores.Target.Observed[..scores.Target.Outputs]),
            ],
            curve,
            roles.Output is { } output ? new VectorInput(roles.Features[0], output, data.Layout.Sources[0].Width) : null,
            scores.Validation
        );
        if (options.Cutoff.LackIn(features, summary) is null)
            return new VarProResult(summary, features, options.Cutoff);
        VarProCutoff cutoff = summary.Validation is null ? VarProCutoff.Above(VarProCutoff.UsualZ0) : VarProCutoff.Validated;
        return new VarProResult(summary, features, cutoff).Warn(
            $"There was no time for the cutoff {options.Cutoff}, so the cutoff is {cutoff}."
        );
    }

    private static Dictionary<string, string> Settings(VarProOptions options, int repetitions, int seed)
    {
        var settings = new Dictionary<string, string>
        {
            ["target"] = options.Target.ToString(),
            ["rules"] = options.Rules.ToString(),
            ["repetitions"] = Invariant($"{repetitions}"),
            ["rulesPerTree"] = Invariant($"{options.RulesPerTree}"),
            ["guidance"] =
                options.SplitWeights is not null ? "given"
                : options.UseGuidance ? "on"
                : "off",
            ["seed"] = Invariant($"{seed}"),
        };
        foreach (
            (string key, string? column) in new[]
            {
                ("event", options.Target.IsSurvival ? options.Target.Column : null),
                ("eventValue", options.Target.EventValues is [_, ..] values ? string.Join(", ", values) : null),
                ("weight", options.ExampleWeightColumnName),
                ("rowGroup", options.RowGroupColumnName),
                ("order", options.OrderColumnName),
                ("query", options.QueryColumnName),
            }
        )
        {
            if (column is not null)
                settings[key] = column;
        }
        return settings;
    }
}
