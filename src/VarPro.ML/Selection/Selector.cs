using Microsoft.ML;
using VarPro.ML.Data;
using VarPro.ML.Guidance;
using VarPro.ML.Importance;
using VarPro.ML.Models;
using VarPro.ML.Reading;
using VarPro.ML.Results;
using VarPro.ML.Rules;
using VarPro.ML.Running;
using VarPro.ML.Survival;
using VarPro.ML.Targets;
using VarPro.ML.Trees;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>One fit, stage by stage: read, guide, make rules, release, rank.</summary>
internal static class Selector
{
    // Below these importances a feature is not a candidate for the out-of-bag cutoff, which would often choose it by chance.
    private const double LeastPaperCandidate = 0.2,
        LeastCandidate = 1;
    private const int PaperSurvivalTrees = 15 * RowSplits.FullRing,
        SurvivalTrees = 4 * RowSplits.FullRing;

    public static VarProResult Run(IDataView data, ColumnRoles roles, int seed)
    {
        VarProOptions options = roles.Options;
        var context = new FitContext(
            seed,
            options.NumberOfThreads ?? Environment.ProcessorCount,
            options.Progress,
            options.CancellationToken
        );
        roles.Check(data.Schema);
        var layout = new FeatureLayout(data.Schema, roles);
        SplitWeights.CheckNames(options.SplitWeights, layout.Variables);
        (List<DerivedColumn> Columns, Func<int, int[], RuleSet[]> Build)? given = options.Rules.Given?.Bind(layout);

        var reader = new TableReader(data, layout, context);
        (BinnedTable table, Target target, long rowsRead) = Read(data, roles, reader, given?.Columns ?? [], context);
        if (table.OwnColumns == 0)
        {
            throw new VarProException(
                $"No feature can be scored: each of {DisplayText.List([.. layout.Variables.Select(variable => variable.Name)])} is constant, all missing, an id or free text. "
                    + "Add a feature that varies."
            );
        }

        var workshop = new Workshop(table, context);
        LassoTerm[] terms = LassoTerm.Of(table);
        SplitWeights weights = SplitWeights.For(options, layout.Variables, terms, target.Observed, workshop);
        bool isPaper = options.Method == VarProMethod.Paper;
        if (target.Survival is not null)
        {
            target = SurvivalTarget.WithForestEstimates(
                target,
                options.Target,
                weights.Sampler,
                isPaper ? PaperSurvivalTrees : SurvivalTrees,
                workshop
            );
        }

        IRuleSource source = SourceFor(
            options,
            given?.Build(table.OwnColumns, table.VariableOfColumn),
            weights,
            isPaper ? target.PlainValues : target.Observed,
            workshop
        );

        var forest = new ForestScores(source, target, options, workshop);
        ChainScores? chains = isPaper ? null : new ChainScores(source, target.Observed, workshop);
        IStatistic statistic = chains is null
            ? new PaperStatistic(forest, target.Outputs)
            : new DefaultStatistic(forest, chains, terms, target.Observed, workshop);

        var ranking = new Ranking(statistic, reader.SetAside, table.SumByVariable(weights.ByColumn), target.Outputs);
        VarProErrorPoint[] curve = options.Cutoff.NeedsErrorCurve
            ? ErrorCurve.Measure(ranking.Above(isPaper ? LeastPaperCandidate : LeastCandidate), target, workshop)
            : [];
        Dictionary<int, VarProRuleExample[]> rules = StrongestRules.Find(
            ranking.WorthDescribing(),
            [.. chains?.Examples ?? [], .. forest.Examples],
            target,
            workshop
        );
        WarnOfLeaks(ranking, layout, table, target, context.Warnings);
        context.Advance(1);

        VectorInput? vector = roles.Output is { } output ? new VectorInput(roles.Features[0], output, layout.SlotNames[0].Length) : null;
        var summary = new FitSummary(
            target.Task,
            options.Method,
            roles.TargetColumn,
            table.Rows,
            rowsRead,
            target.Names,
            Settings(options, forest.Repetitions, seed),
            [.. context.Warnings],
            curve,
            vector
        );
        return new VarProResult(summary, ranking.Features(layout.Variables, forest, rules, target), options.Cutoff);
    }

    /// <summary>A method of its own, so that the raw labels can be collected before the trees need the memory.</summary>
    private static (BinnedTable, Target, long RowsRead) Read(
        IDataView data,
        ColumnRoles roles,
        TableReader reader,
        List<DerivedColumn> derived,
        FitContext context
    )
    {
        var labels = new TargetReader(data, roles, context);
        TargetRows rows = labels.Read();
        BinnedTable table = reader.Read(rows, derived);
        return (table, TargetBuilder.Build(labels.Task, rows, table.Weights, roles, context.Warnings), rows.RowsRead);
    }

    private static IRuleSource SourceFor(
        VarProOptions options,
        RuleSet[]? given,
        SplitWeights weights,
        float[][] outputs,
        Workshop workshop
    )
    {
        if (options.Rules == VarProRules.Trees)
            return new GrownTrees(options, weights, outputs, workshop);
        bool isPaper = options.Method == VarProMethod.Paper;
        int usual =
            isPaper ? VarProOptions.PaperRepetitions
            : given is null || workshop.Table.Rows > 5000 ? 8
            : RowSplits.FullRing;
        RowSplits splits = workshop.Splits(options.Repetitions ?? usual, isPaper ? 1 : RowSplits.FullRing, RandomStream.PaperSplits);
        return new ReadyRules(
            splits,
            given is null
                ? new FastTreeRules(workshop, weights.Sampler, outputs).Train(splits)
                : [.. Enumerable.Repeat(given, splits.Count)]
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
                ("weight", options.ExampleWeightColumnName),
                ("rowGroup", options.RowGroupColumnName),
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
