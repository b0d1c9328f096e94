using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Support;

internal static class SlotNames
{
    /// <summary>The annotation that names a vector's slots.</summary>
    public static DataViewSchema.Annotations Of(int count, Func<int, string> nameOf)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.Add("SlotNames", new VectorDataViewType(TextDataViewType.Instance, count), (ref VBuffer<ReadOnlyMemory<char>> names) =>
            names = new(count, [.. Enumerable.Range(0, count).Select(slot => nameOf(slot).AsMemory())])
        );
        return annotations.ToAnnotations();
    }
}
