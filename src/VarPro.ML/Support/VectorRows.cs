using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Support;

internal sealed class VectorRow
{
    public VBuffer<float> Features { get; set; }

    public float Label { get; set; }

    public float Weight { get; set; }
}

/// <summary>Hands rows to stock ML.NET components when the vector's width is known only at run time.</summary>
internal static class VectorRows
{
    /// <summary>Given <paramref name="nameAlone"/>, the view has only the vector, under that name.</summary>
    public static IDataView View(MLContext ml, IEnumerable<VectorRow> rows, int width, string? nameAlone = null)
    {
        var schema = SchemaDefinition.Create(typeof(VectorRow));
        schema[nameof(VectorRow.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, width);
        if (nameAlone is not null)
        {
            schema.RemoveAll(column => column.MemberName != nameof(VectorRow.Features));
            schema[0].ColumnName = nameAlone;
        }
        return ml.Data.LoadFromEnumerable(rows, schema);
    }
}
