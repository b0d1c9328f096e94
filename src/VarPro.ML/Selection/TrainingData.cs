using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Data;
using VarPro.ML.Dependence;
using VarPro.ML.Guidance;
using VarPro.ML.Reading;
using VarPro.ML.Results;
using VarPro.ML.RuleSources;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>The data as the plans need it.</summary>
/// <param name="Layout">The variables.</param>
/// <param name="Table">The features.</param>
/// <param name="Target">The target.</param>
/// <param name="SetAside">For each variable, why it cannot be scored; null if it can.</param>
/// <param name="GivenRules">The user's rules; null when rules are grown.</param>
/// <param name="Rows">Which rows of the data the table holds.</param>
internal sealed record TrainingData(
    FeatureLayout Layout,
    BinnedTable Table,
    Target Target,
    FeatureStatus?[] SetAside,
    BoundRules? GivenRules,
    UsedRows Rows
)
{
    public required DataViewSchema Schema { get; init; }

    /// <summary>The categories and the free text that the table holds only as numbers.</summary>
    public required ManyLevels[] ManyLevels { get; init; }

    public static TrainingData Read(IDataView data, ColumnRoles roles, Deadline deadline, FitContext context)
    {
        VarProOptions options = roles.Options;
        IRowToRowMapper? model = null;
        if (options.Target.Estimator is { } trainer)
        {
            context.BeginStage("Fitting the external trainer");
            ITransformer fitted = trainer.Fit(data);
            if (fitted.IsRowToRowMapper)
                model = fitted.GetRowToRowMapper(data.Schema);
            else
                roles.Check((data = fitted.Transform(data)).Schema);
        }

        // A wide vector's variables are known only once it has been read. Other mistakes in names are reported at once.
        SourceColumn[] sources = FeatureLayout.SourcesOf(data, roles);
        bool isWide = Array.Exists(sources, source => source.IsWide);
        FeatureLayout? layout = isWide && options.Rules.Given is null ? null : LayoutOf(null);
        BoundRules? given = options.Rules.Given?.Bind(data, layout!);

        var labels = new TargetReader(data.Schema, model, roles, context);
        using var reader = new TableReader(sources, given?.Columns ?? [], labels, context);
        reader.Read(data, deadline);
        layout = isWide ? LayoutOf(reader.FilledSlots) : layout!;
        InputColumns columns = reader.Columns(layout);
        WarnOfUnfilled(sources, reader.FilledSlots, context.Warnings);

        TargetRows rows = labels.Rows;
        Target target = TargetBuilder.Build(
            new Labels(roles.Label, labels.Task, rows.OutputNames, rows.Values, rows.Levels, rows.LevelOfRow, rows.Keys.Queries),
            columns.Weights,
            options,
            context
        );
        if (columns.Own.Length + columns.ManyLevels.Length == 0)
        {
            throw new VarProException(
                $"No feature can be scored: each of {DisplayText.List([.. layout.Variables.Select(variable => variable.Name)])} is constant, all missing, an id or free text. "
                    + "Add a feature that varies, or have an id scored with NeverSetAside."
            );
        }
        WarnOfSetAside(columns.SetAside, layout.Variables, context.Warnings);
        RowUnits units = UnitFinder.Find(rows.Keys, columns, target, options, context);
        var encoding = new LevelEncoding(columns, units, target, context);
        BinnedTable table = columns.ToTable(encoding.OfAllRows(), encoding.TaughtBy, units, context.Vectors);
        return new TrainingData(layout, table, target, columns.SetAside, given, new UsedRows(rows.RowsRead, rows.Positions, units))
        {
            Schema = data.Schema,
            ManyLevels = columns.ManyLevels,
        };

        FeatureLayout LayoutOf(HashSet<int>[]? filled)
        {
            var made = new FeatureLayout(sources, roles, filled);
            SplitWeights.CheckNames(options.SplitWeights, made.Variables);
            return made;
        }
    }

    private static void WarnOfUnfilled(SourceColumn[] sources, HashSet<int>[] filled, List<string> warnings) =>
        warnings.AddRange(
            sources
                .Zip(filled)
                .Where(each => each.First.IsWide && each.Second.Count < each.First.Width)
                .Select(each =>
                    Invariant(
                        $"Only {each.Second.Count} of the {each.First.Width} slots of '{each.First.Name}' are ever filled. The rest are not scored or listed."
                    )
                )
        );

    private static void WarnOfSetAside(FeatureStatus?[] setAside, InputVariable[] variables, List<string> warnings)
    {
        foreach (FeatureStatus reason in setAside.OfType<FeatureStatus>().Distinct().Order())
        {
            string[] names = [.. variables.Where((_, variable) => setAside[variable] == reason).Select(variable => variable.Name)];
            string mend = reason is FeatureStatus.Identifier or FeatureStatus.FreeText
                ? " To score it anyway, name it in NeverSetAside."
                : "";
            warnings.Add($"Set aside ({DisplayText.Status(reason)}): {DisplayText.List(names)}.{mend}");
        }
    }
}
