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

    /// <summary>Null unless rows seem to belong together, and the user has not said whether they do.</summary>
    public required GuessedRows? Guess { get; init; }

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
        UnscoredWarnings.AddUnfilled(sources, reader.FilledSlots, context.Warnings);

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
        UnscoredWarnings.AddSetAside(columns.SetAside, layout.Variables, context.Warnings);
        (RowUnits units, RowGuess? guess) = UnitFinder.Find(rows.Keys, columns, target, options, context);
        BinnedTable TableOf(RowUnits own)
        {
            var encoding = new LevelEncoding(columns, own, target, context);
            return columns.ToTable(encoding.OfAllRows(context.Cancellation), encoding.TaughtBy, own, context.Vectors);
        }
        BinnedTable table = TableOf(units);
        GuessedRows? guessed = guess is null ? null : new GuessedRows(guess, table, TableOf(guess.Units));
        table = guessed?.Stated ?? table;
        return new TrainingData(layout, table, target, columns.SetAside, given, new UsedRows(rows.RowsRead, rows.Positions, table.Units))
        {
            Guess = guessed,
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
}
