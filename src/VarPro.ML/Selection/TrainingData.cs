using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Encoders;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Selection;

/// <summary>The training rows as every stage needs them.</summary>
/// <param name="Input">All the rows that were read, validation rows too.</param>
/// <param name="Table">The features.</param>
/// <param name="Target">The target.</param>
/// <param name="Rows">Which rows of the data the table holds.</param>
internal sealed record TrainingData(InputRows Input, BinnedTable Table, Target Target, UsedRows Rows)
{
    public FeatureLayout Layout => Input.Layout;

    /// <summary>For each variable, why it cannot be scored; null if it can.</summary>
    public FeatureStatus?[] SetAside => Input.Columns.SetAside;

    /// <summary>The user's rules; null when rules are grown.</summary>
    public BoundRules? GivenRules => Input.GivenRules;

    /// <summary>The categories and the free text that the table holds only as numbers.</summary>
    public required ManyLevels[] ManyLevels { get; init; }

    /// <summary>Null unless rows seem to belong together, and the user has not said which new rows to expect.</summary>
    public required GuessedRows? Guess { get; init; }

    public bool HasValidationRows => Input.Count > Table.Rows;

    /// <summary>Reads the data. Whatever does not suit the options is refused here, before any long work.</summary>
    public static TrainingData Read(IDataView input, ColumnRoles roles, Deadline deadline, FitContext context)
    {
        roles.Check(input.Schema);
        TrainingData data = Of(InputRows.Read(input, roles, deadline, context), roles.Options, context);
        if (roles.Options.HasOwnMetric)
            MetricChoice.For(roles.Options, data.Target, roles.Label);
        return data;
    }

    public static TrainingData Of(InputRows all, VarProOptions options, FitContext context)
    {
        InputRows rows = options.ValidationData is null ? all : all.Among(Indices.Upto(all.Training));
        (InputColumns columns, InputVariable[] variables) = (rows.Columns, rows.Layout.Variables);
        Target target = TargetBuilder.Build(rows.Labels, columns.Weights, options, context);
        if (columns.Own.Length + columns.ManyLevels.Length == 0)
        {
            throw new VarProException(
                $"No feature can be scored: each of {DisplayText.List([.. variables.Select(variable => variable.Name)])} is constant, "
                    + "all missing, an id or free text. Add a feature that varies, or have an id scored with "
                    + OptionHints.NeverSetAside + "."
            );
        }
        UnscoredWarnings.AddSetAside(columns.SetAside, variables, context.Warnings);
        (RowUnits units, RowGuess? guess) = UnitFinder.Find(rows.Keys, columns, target, options, context);

        // Validation rows say what new rows are like, so a guess then only guards the test.
        (units, guess) = rows.Count < all.Count ? (guess?.Units ?? units, null) : (units, guess);
        BinnedTable table = rows.ToTable(units, target, context);
        GuessedRows? guessed = guess is null ? null : new GuessedRows(guess, table, rows.ToTable(guess.Units, target, context));
        table = guessed?.Measured ?? table;
        return new TrainingData(all, table, target, new UsedRows(rows.TrainingRead, rows.Positions))
        {
            Guess = guessed,
            ManyLevels = columns.ManyLevels,
        };
    }

    /// <summary>By variable, what its slots add to the size of a row; null unless a trainer with so many rows may need to know.</summary>
    public double[]? SlotSizes(int rows) =>
        Layout.Variables[0].Slots.Length > 0
        && Getters.ItemType(Layout.Sources[0].Column.Type) == NumberDataViewType.Single
        && ConstantSlot.MayBeNeeded(Target.Task, rows)
            ? ConstantSlot.SizesIn(Table)
            : null;

    /// <summary>What the encoding should know of the columns, from the labels of some rows or of all.</summary>
    public ColumnReadings Readings(VarProOptions options, FitContext context, int[]? teaching = null) =>
        new(
            teaching is null ? Table : Table.WithWeights(Table.WeightsOf(teaching)),
            ManyLevels,
            Input.SourceName,
            Target,
            options.SelectInsideColumns ? context : null
        );

    /// <summary>Describes some columns of the data, so that their encoding holds all that a selection sees in them.</summary>
    public RawColumn[] Survey(IDataView data, string[] names, VarProOptions options, int seed, int[]? teaching = null) =>
        ColumnSurvey.Of(
            data,
            names,
            Readings(options, new FitContext(seed, options.Threads, cancellation: options.CancellationToken), teaching)
        );

    /// <summary>What the importance is measured from, on one of the tables that the rows give.</summary>
    public Problem ProblemOf(BinnedTable table, Target target, VarProOptions options, FitContext context)
    {
        var workers = new WorkerPool(table, context);
        RuleSet[]? rules = GivenRules is null ? null
            : GivenRules.Build?.Invoke(table, context.Cancellation)
                ?? ModelRelease.Imitation(Input.Model!.Predictions(target, VarProMetric.SkillFor(target.Task)), target, workers);
        return new(options, Layout.Variables, target, rules, workers) { GivenRate = GivenRules?.LearningRate ?? 0 };
    }
}
