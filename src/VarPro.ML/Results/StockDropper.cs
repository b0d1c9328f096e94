using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Encoders;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Results;

/// <summary>The built-in ML.NET transformer that does a result's dropping, and the checks that it lacks.</summary>
internal sealed class StockDropper
{
    private readonly VarProResult _result;
    private readonly IReadOnlyList<VarProFeature> _kept;
    private readonly Lazy<ITransformer> _transformer;

    public StockDropper(VarProResult result)
    {
        _result = result;
        _kept = result.Kept;
        _transformer = new Lazy<ITransformer>(() => result.Summary.Vector is { } vector ? Slots(vector) : ColumnDropper(Dropped));
    }

    public ITransformer Transformer => _transformer.Value;

    private IEnumerable<string> Dropped =>
        _result.Features.SelectMany(feature => feature.Inputs).Except(_kept.SelectMany(feature => feature.Inputs));

    /// <summary>The transformer, once the schema is known to be like the one that was fitted.</summary>
    public ITransformer For(DataViewSchema schema)
    {
        VectorInput? vector = _result.Summary.Vector;
        Require(schema, vector is null ? _kept.SelectMany(feature => feature.Inputs) : [vector.Column]);
        if (vector is null)
            return ColumnDropper(Dropped.Where(name => schema.GetColumnOrNull(name) is not null));

        DataViewSchema.Column column = schema[vector.Column];
        if (column.Type is not VectorDataViewType { Size: var width } || width != vector.Width)
        {
            throw new VarProException(
                Invariant(
                    $"The column '{column.Name}' is {column.Type}, but the selection was fitted on a vector of {vector.Width} slots. "
                ) + "Prepare the data with the same fitted transformers."
            );
        }

        VBuffer<ReadOnlyMemory<char>> names = default;
        if (!column.HasSlotNames())
            return Transformer;
        column.GetSlotNames(ref names);
        foreach ((int slot, string fitted) in _kept.SelectMany(feature => feature.Slots.Zip(feature.Inputs)))
        {
            if (
                names.GetItemOrDefault(slot).ToString() is { Length: > 0 } name
                && name != fitted
                && fitted != Invariant($"{column.Name}[{slot}]")
            )
            {
                throw new VarProException(
                    Invariant($"Slot {slot} of '{column.Name}' is '{name}', but it was '{fitted}' when the selection was fitted. ")
                        + "Prepare the data with the same fitted transformers."
                );
            }
        }
        return Transformer;
    }

    /// <summary>Keeps some slots, and adds a constant one if they alone would be too small for a trainer.</summary>
    /// <param name="vector">The vector.</param>
    /// <param name="slots">The slots.</param>
    /// <param name="rows">The trainer's rows.</param>
    /// <param name="sizes">What each kept feature adds to the size of a row; null if that cannot matter.</param>
    public static ITransformer Slots(VectorInput vector, int[] slots, int rows, IEnumerable<double?> sizes) =>
        Chains.Of(
            SlotDropper.Keeping(slots, vector.Width, vector.Output, vector.Column),
            slots.Length < vector.Width && sizes.First() is not null && ConstantSlot.IsNeeded(rows, sizes.Sum() ?? 0)
                ? ConstantSlot.Adder(vector.Output, slots.Length)
                : null
        );

    public static void Require(DataViewSchema schema, IEnumerable<string> names)
    {
        ArgumentNullException.ThrowIfNull(schema);
        foreach (string name in names.Where(name => schema.GetColumnOrNull(name) is null))
            throw new VarProException($"The data has no column '{name}', which the selection keeps. Add it.");
    }

    private ITransformer Slots(VectorInput vector) =>
        Slots(vector, [.. _kept.SelectMany(feature => feature.Slots)], _result.Rows, _kept.Select(feature => feature.SlotSize));

    private static ITransformer ColumnDropper(IEnumerable<string> names)
    {
        string[] dropped = [.. names];
        if (dropped.Length == 0)
            return new TransformerChain<ITransformer>();
        var schema = new DataViewSchema.Builder();
        Array.ForEach(dropped, name => schema.AddColumn(name, NumberDataViewType.Single));
        return new MLContext(0).Transforms.DropColumns(dropped).Fit(new SchemaOnly(schema.ToSchema()));
    }

    /// <summary>Fitting DropColumns reads a schema and no rows.</summary>
    private sealed class SchemaOnly(DataViewSchema schema) : IDataView
    {
        public bool CanShuffle => false;

        public DataViewSchema Schema => schema;

        public long? GetRowCount() => 0;

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
            throw new NotSupportedException();

        public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
            throw new NotSupportedException();
    }
}
