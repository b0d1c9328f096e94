using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Selection;

/// <summary>The usable rows as one pass read them: the training rows, and then any validation rows.</summary>
/// <param name="Layout">The variables.</param>
/// <param name="Columns">The features.</param>
/// <param name="Labels">The labels.</param>
/// <param name="Keys">How the rows go together.</param>
/// <param name="Positions">Where each was read.</param>
/// <param name="TrainingRead">How many training rows the data had, used or not.</param>
internal sealed record InputRows(
    FeatureLayout Layout,
    InputColumns Columns,
    Labels Labels,
    RowKeys Keys,
    RowPositions Positions,
    long TrainingRead
)
{
    public required DataViewSchema Schema { get; init; }

    /// <summary>The user's rules; null when rules are grown.</summary>
    public required BoundRules? GivenRules { get; init; }

    /// <summary>The rows as they were given; null unless the user's trainer needs them.</summary>
    public required StoredRows? Stored { get; init; }

    /// <summary>What the user's fitted model says of the rows; null if there is none, or it is of another kind of target.</summary>
    public ModelRows? Model { get; init; }

    public int Count => Labels.Count;

    /// <summary>The rows before this one are for training.</summary>
    public int Training => Enumerable.Range(0, Count).Count(row => Positions[row] < TrainingRead);

    public static InputRows Read(IDataView data, ColumnRoles roles, Deadline deadline, FitContext context)
    {
        VarProOptions options = roles.Options;
        IDataView? validation = options.ValidationData;
        IRowToRowMapper? model = null;
        if (options.Target.Estimator is { } trainer)
        {
            context.BeginStage("Fitting the external trainer");
            ITransformer fitted = trainer.Fit(data);
            if (fitted.IsRowToRowMapper)
            {
                model = fitted.GetRowToRowMapper(data.Schema);
            }
            else
            {
                roles.Check((data = fitted.Transform(data)).Schema);
                validation = validation is null ? null : fitted.Transform(validation);
            }
        }

        // A wide vector's variables are known only once it has been read. Other mistakes in names are reported at once.
        SourceColumn[] sources = FeatureLayout.SourcesOf(data, roles);
        bool isWide = Array.Exists(sources, source => source.IsWide);
        FeatureLayout? layout = isWide && options.Rules.Given is null ? null : LayoutOf(null);
        BoundRules? given = options.Rules.Given?.Bind(data, roles, layout!);

        // Nothing says which columns the user's trainer reads, so it gets all that both kinds of row have.
        bool IsCopied(DataViewSchema.Column column) =>
            (options.Trainer is not null || given?.Model?.Reads(column) == true)
                && (validation is null || ValidationSchema.Has(validation.Schema, column));
        var labels = new TargetReader(data.Schema, model, roles, context);
        using var reader = new TableReader(sources, given is { Model: null } ? given.Columns : [], labels, context)
        {
            Copies = StoredColumn.For(data.Schema.Where(IsCopied)),
        };
        reader.Read(data, validation, deadline);
        layout = isWide ? LayoutOf(reader.FilledSlots) : layout!;
        InputColumns columns = reader.Columns(layout);
        UnscoredWarnings.AddUnfilled(sources, reader.FilledSlots, context.Warnings);

        TargetRows rows = labels.Rows;
        var read = new Labels(roles.Label, labels.Task, rows.OutputNames, rows.Values, rows.Levels, rows.LevelOfRow, rows.Keys.Queries);
        var copies = new StoredRows(reader.Copies, rows.Count);
        var input = new InputRows(layout, columns, read, rows.Keys, rows.Positions, reader.TrainingRowsRead)
        {
            Schema = data.Schema,
            GivenRules = given,
            Stored = options.Trainer is null ? null : copies,
        };
        input = given?.Model is { } steps ? input.With(steps, copies, options, context) : input;
        return validation is null ? input : ValidationRows.Checked(input, deadline, context.Warnings);

        FeatureLayout LayoutOf(HashSet<int>[]? filled)
        {
            var made = new FeatureLayout(sources, roles, filled);
            SplitWeights.CheckNames(options.SplitWeights, made.Variables);
            foreach (string name in options.Without ?? [])
                made.VariableNamed(name, "to do without");
            return made;
        }
    }

    /// <summary>Some of the rows, which are ascending.</summary>
    public InputRows Among(int[] rows) =>
        rows.Length == Count
            ? this
            : this with
            {
                Columns = Columns.Among(rows),
                Labels = Labels.Among(rows),
                Keys = Keys.Among(rows),
                Positions = Positions.Among(rows),
                Stored = Stored?.Among(rows),
                Model = Model?.Among(rows),
            };

    /// <summary>The table of the rows, with many levels encoded by a target.</summary>
    public BinnedTable ToTable(RowUnits units, Target target, FitContext context)
    {
        var encoding = new LevelEncoding(Columns, units, target, context);
        return Columns.ToTable(encoding.OfAllRows(context.Cancellation), encoding.TaughtBy, units, context.Vectors);
    }

    public string SourceName(ColumnOrigin origin) => Layout.Sources[origin.Source].Name;

    /// <summary>Runs the user's model on the rows, for its splits and for its scores.</summary>
    private InputRows With(ModelSteps model, StoredRows rows, VarProOptions options, FitContext context)
    {
        bool isScored = ModelRows.Suits(options, Labels);
        if (!isScored && GivenRules!.Build is null)
        {
            throw new VarProException(
                "The model has no trees that can be read, and then needs a label of one number or class a row. "
                    + "For any other target, score its predictions with VarProTarget.Predictions."
            );
        }
        context.BeginStage("Running the model");
        (InputColumns columns, ModelRows? scored) = (Columns, null);
        Action[] passes =
        [
            () => scored = isScored ? ModelRows.Of(model.Scorer, rows, Labels.Column) : null,
            () => columns = Columns with { Derived = model.Columns(GivenRules!.Columns, rows, context.Cancellation) },
        ];
        context.ForEach(passes.Length, (pass, _) => passes[pass]());
        return this with { Columns = columns, Model = scored };
    }
}
