using Microsoft.ML;
using VarPro.ML.Data;
using VarPro.ML.Guidance;
using VarPro.ML.Importance;
using VarPro.ML.Reading;
using VarPro.ML.Results;
using VarPro.ML.RuleSources;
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

    // Beyond these a fit's temporary vectors are worth collecting as it goes.
    private const int LargeRows = 150_000;
    private const int LargeColumns = 20_000;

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
        if (options.Method == VarProMethod.Default)
            WarmUp.Begin(context);
        var layout = new FeatureLayout(data.Schema, roles);
        SplitWeights.CheckNames(options.SplitWeights, layout.Variables);
        BoundRules? given = options.Rules.Given?.Bind(data, layout);

        var reader = new TableReader(data, layout, context);
        (InputColumns columns, Target target, long rowsRead) = Read(data, roles, reader, given?.Columns ?? [], context);
        BinnedTable table = columns.ToTable(LevelEncoding.Encode(columns, target, context));
        if (table.OwnColumns == 0)
        {
            throw new VarProException(
                $"No feature can be scored: each of {DisplayText.List([.. layout.Variables.Select(variable => variable.Name)])} is constant, all missing, an id or free text. "
                    + "Add a feature that varies, or have an id scored with NeverSetAside (--score)."
            );
        }
        WarnOfSetAside(columns.SetAside, layout.Variables, context.Warnings);

        if (table.Rows > LargeRows || table.Columns.Length > LargeColumns)
            context.Garbage = new GarbageLimit();
        var workers = new WorkerPool(table, context);
        var inputs = new FitInputs(options, layout.Variables, target, given?.Build(table, context.Cancellation), workers);
        Scores scores = options.Method == VarProMethod.Paper ? PaperPlan.Run(inputs) : DefaultPlan.Run(inputs);
        target = scores.Target;
        var ranking = new Ranking(scores, columns.SetAside);
        VarProErrorPoint[] curve =
            options.Cutoff.Needs == CutoffNeeds.ErrorCurve
                ? ErrorCurve.Measure(ranking.Above(scores.Validation?.Z0 ?? LeastPaperCandidate), target, workers)
                : [];
        Dictionary<int, VarProRuleExample[]> rules = StrongestRules.Find(ranking.WorthDescribing(), scores.Examples, target, workers);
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
            Settings(options, scores.Paper.Repetitions, seed),
            [.. context.Warnings],
            curve,
            vector,
            scores.Validation
        );
        return new VarProResult(summary, ranking.Features(layout.Variables, rules), options.Cutoff);
    }

    /// <summary>A method of its own, so that the raw labels can be collected before the trees need the memory.</summary>
    private static (InputColumns, Target, long RowsRead) Read(
        IDataView data,
        ColumnRoles roles,
        TableReader reader,
        List<DerivedColumn> derived,
        FitContext context
    )
    {
        var labels = new TargetReader(data, roles, context);
        TargetRows rows = labels.Read();
        InputColumns table = reader.Read(rows, derived);
        return (
            table,
            TargetBuilder.Build(
                new Labels(roles.Label, labels.Task, rows.OutputNames, rows.Values, rows.Levels, rows.LevelOfRow),
                table.Weights,
                roles.Options,
                context.Warnings
            ),
            rows.RowsRead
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

    private static void WarnOfSetAside(FeatureStatus?[] setAside, InputVariable[] variables, List<string> warnings)
    {
        foreach (FeatureStatus reason in setAside.OfType<FeatureStatus>().Distinct().Order())
        {
            string[] names = [.. variables.Where((_, variable) => setAside[variable] == reason).Select(variable => variable.Name)];
            string mend = reason is FeatureStatus.Identifier or FeatureStatus.FreeText
                ? " To score it anyway, name it in NeverSetAside (--score)."
                : "";
            warnings.Add($"Set aside ({DisplayText.Status(reason)}): {DisplayText.List(names)}.{mend}");
        }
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
