using Microsoft.ML;
using VarPro.ML.Data;
using VarPro.ML.Importance;
using VarPro.ML.Reading;
using VarPro.ML.Results;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using VarPro.ML.Trees;
using VarPro.ML.Validation;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>One fit, stage by stage: read, score by the default plan or the paper's, rank, describe.</summary>
internal static class Selector
{
    // Below this paper's score, or else below the validated cutoff, a feature is not a candidate for the out-of-bag cutoff,
    // which would often choose it by chance.
    private const double LeastPaperCandidate = 0.2;

    public static Fitted Run(IDataView data, ColumnRoles roles, int seed)
    {
        VarProOptions options = roles.Options;
        var context = new FitContext(
            seed,
            options.NumberOfThreads ?? Environment.ProcessorCount,
            options.Progress,
            options.CancellationToken
        );
        roles.Check(data.Schema);
        if (options.Method == VarProMethod.Default)
            WarmUp.Begin(context);
        var deadline = new Deadline(options.TimeLimit);
        FitData read = FitData.Read(data, roles, deadline, context);
        (FeatureLayout layout, BinnedTable table, _, _, _, _) = read;
        (Scores scores, VarProErrorPoint[] curve, Dictionary<int, VarProRuleExample[]> rules) = Score(read, options, deadline, context);
        var ranking = new Ranking(scores, read.SetAside);
        WarnOfLeaks(ranking, layout, table, scores.Target, context.Warnings);

        VarProFeature[] features = ranking.Features(layout.Variables, rules);
        var summary = new FitSummary(
            scores.Target.Task,
            options.Method,
            roles.TargetColumn,
            table.Rows,
            read.Rows.Read,
            scores.Target.Names,
            Settings(options, scores.Paper.Repetitions, seed),
            [.. context.Warnings],
            curve,
            roles.Output is { } output ? new VectorInput(roles.Features[0], output, layout.Sources[0].Width) : null,
            scores.Validation
        );
        VarProCutoff cutoff = options.Cutoff;
        if (cutoff.LackIn(features, summary) is not null)
        {
            cutoff = summary.Validation is null ? VarProCutoff.Above(2) : VarProCutoff.Validated;
            summary = summary with
            {
                Warnings = [.. summary.Warnings, $"There was no time for the cutoff {options.Cutoff}, so the cutoff is {cutoff}."],
            };
        }
        return new Fitted(new VarProResult(summary, features, cutoff), read.Rows, read.FreeText);
    }

    /// <summary>All the work that the time limit can stop.</summary>
    private static (Scores, VarProErrorPoint[], Dictionary<int, VarProRuleExample[]>) Score(
        FitData data,
        VarProOptions options,
        Deadline deadline,
        FitContext context
    )
    {
        using CancellationTokenSource timer = deadline.Source(context.Cancellation);
        var workers = new WorkerPool(data.Table, context.Until(deadline, timer));
        var draft = new Draft(data.Table, data.Target, context);
        try
        {
            var inputs = new FitInputs(
                options,
                data.Layout.Variables,
                data.Target,
                data.GivenRules?.Build(data.Table, timer.Token),
                workers
            )
            {
                Draft = draft,
            };
            Scores scores = options.Method == VarProMethod.Paper ? PaperPlan.Run(inputs) : DefaultPlan.Run(inputs);
            draft.Offer("the finished importances, and lacks the rules in words", () => scores);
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
            workers.Context.Advance(1);
            return (scores, curve, rules);
        }
        catch (OperationCanceledException) when (timer.IsCancellationRequested)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            context.Warnings.Add(
                Invariant($"The time limit of {options.TimeLimit?.TotalSeconds} s stopped the fit. The result rests on {draft.Basis}.")
            );
            return (draft.Scores(), [], []);
        }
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

    private static void WarnOfLeaks(Ranking ranking, FeatureLayout layout, BinnedTable table, Target target, List<string> warnings)
    {
        foreach (int variable in ranking.Above(2).Take(5))
        {
            if (Leakage.Of(variable, table, target.Observed) is { } share)
            {
                warnings.Add(
                    Invariant(
                        $"Possible leakage: '{layout.Variables[variable].Name}' alone explains {Math.Floor(100 * Math.Min(1, share + 1e-6))}% of the target. "
                    ) + "If it is not known before the outcome, leave it out."
                );
            }
        }
    }
}
