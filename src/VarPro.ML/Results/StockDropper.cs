using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Views;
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
        // Two, because SDCA regression can diverge on a single slot.
        (_result, _kept) = (result, result.Selected.Count > 0 ? result.Selected : result.WithCutoff(VarProCutoff.Top(2)).Selected);
        _transformer = new Lazy<ITransformer>(() => result.Summary.Vector is { } vector ? SlotDropper(vector) : ColumnDropper());
    }

    public ITransformer Transformer => _transformer.Value;

    /// <summary>The transformer, once the schema is known to be like the one that was fitted.</summary>
    public ITransformer For(DataViewSchema schema)
    {
        ArgumentNullException.ThrowIfNull(schema);
        VectorInput? vector = _result.Summary.Vector;
        foreach (string name in vector is null ? _result.Features.SelectMany(feature => feature.Inputs) : [vector.Column])
        {
            if (schema.GetColumnOrNull(name) is null)
            {
                throw new VarProException(
                    $"The data has no column '{name}', which the selection was fitted with. "
                        + "Add it; a column that is dropped may hold any values."
                );
            }
        }
        if (vector is null)
            return Transformer;

        DataViewSchema.Column column = schema[vector.Column];
        if (column.Type is not VectorDataViewType { Size: var width } || width != vector.Width)
        {
            throw new VarProException(
                Invariant(
                    $"The column '{column.Name}' is {column.Type}, but the selection was fitted on a vector of {vector.Width} slots. "
                ) + "Prepare the data with the same fitted transformers."
            );
        }

        string[]? names = Getters.SlotNames(column);
        foreach ((int slot, string fitted) in _kept.SelectMany(feature => feature.Slots.Zip(feature.Inputs)))
        {
            if (names?[slot] is { Length: > 0 } name && name != fitted && fitted != Invariant($"{column.Name}[{slot}]"))
            {
                throw new VarProException(
                    Invariant($"Slot {slot} of '{column.Name}' is '{name}', but it was '{fitted}' when the selection was fitted. ")
                        + "Prepare the data with the same fitted transformers."
                );
            }
        }
        return Transformer;
    }

    /// <summary>ML.NET's slot dropper is internal, but the count selector returns one for any mask given as a single row.</summary>
    private ITransformer SlotDropper(VectorInput vector)
    {
        var mask = new float[vector.Width];
        foreach (int slot in _kept.SelectMany(feature => feature.Slots))
            mask[slot] = 1;
        var ml = new MLContext(0);
        IDataView row = VectorRows.View(
            ml,
            [new VectorRow { Features = new VBuffer<float>(mask.Length, mask) }],
            mask.Length,
            vector.Column
        );
        return ml.Transforms.FeatureSelection.SelectFeaturesBasedOnCount(vector.Output, vector.Column).Fit(row);
    }

    private ITransformer ColumnDropper()
    {
        string[] dropped = [.. _result.Features.Except(_kept).SelectMany(feature => feature.Inputs)];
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
