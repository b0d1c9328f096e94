using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Cli.Training;

/// <summary>Rows after the encoding, held in memory, as many models are fitted to them.</summary>
/// <param name="Features">By row.</param>
/// <param name="Labels">The number, or the class's place.</param>
/// <param name="Weights">By row.</param>
internal sealed record EncodedRows(VBuffer<float>[] Features, float[] Labels, float[] Weights)
{
    public static EncodedRows Of(IDataView encoded, TrainerColumns columns, LabelForm form)
    {
        DataViewSchema.Column vector = encoded.Schema[columns.Features];
        using DataViewRowCursor cursor = encoded.GetRowCursor([vector]);
        ValueGetter<VBuffer<float>> read = cursor.GetGetter<VBuffer<float>>(vector);
        List<VBuffer<float>> features = [];
        for (VBuffer<float> row = default; cursor.MoveNext(); row = default)
        {
            read(ref row);
            features.Add(row);
        }
        IEnumerable<float> labels = form.HasClasses
            ? encoded.GetColumn<string>(columns.Label).Select(name => (float)Array.BinarySearch(form.Classes, name, StringComparer.Ordinal))
            : encoded.GetColumn<float>(columns.Label);
        return new EncodedRows(
            [.. features],
            [.. labels],
            [.. columns.Weight is null ? features.Select(_ => 1f) : encoded.GetColumn<float>(columns.Weight)]
        );
    }

    /// <summary>The rows with the label that one boosted model is given.</summary>
    public IDataView View<TLabel>(MLContext ml, Func<float, TLabel> labelOf)
    {
        var schema = SchemaDefinition.Create(typeof(Row<TLabel>));
        schema[nameof(Row<>.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, Features[0].Length);
        return ml.Data.LoadFromEnumerable(
            Features.Select((row, place) => new Row<TLabel>(row, labelOf(Labels[place]), Weights[place])),
            schema
        );
    }

    public TrainerColumns ViewColumns => new("Label", "Features", Array.TrueForAll(Weights, weight => weight == 1) ? null : "Weight");

    private sealed record Row<TLabel>(VBuffer<float> Features, TLabel Label, float Weight);
}
