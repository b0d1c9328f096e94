using System.IO.Compression;
using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;

namespace VarPro.ML.Explain;

/// <summary>
/// An explainer inside a model zip. ML.NET empties the old file before it saves, so refusing would lose a model, and it writes only its
/// own transformers. So the explainer's file rides as the name of a column that one stock step makes and the next drops.
/// </summary>
internal static class ZippedExplainer
{
    private const string Mark = "VarPro.ML explainer:";

    public static ITransformer Carrier(Explanation explanation)
    {
        var ml = new MLContext(0);
        string source = explanation.Model.Sources[0].Name;
        string name = $"{Mark}{ExplanationFile.Write(PackedIfPossible(explanation))}\n";
        var schema = SchemaDefinition.Create(typeof(VectorRow));
        schema.RemoveAll(column => column.MemberName != nameof(VectorRow.Label));
        schema[0].ColumnName = source;
        IDataView none = ml.Data.LoadFromEnumerable(Array.Empty<VectorRow>(), schema);
        return ml.Transforms.CopyColumns(name, source).Append(ml.Transforms.DropColumns(name)).Fit(none);
    }

    /// <summary>
    /// The JSON of the zip's last explainer; null if it has none. ML.NET does not show the name, but stores it as UTF-16.
    /// </summary>
    public static string? JsonIn(byte[] image)
    {
        using var zip = new ZipArchive(new MemoryStream(image));
        byte[] mark = Encoding.Unicode.GetBytes(Mark);
        foreach (ZipArchiveEntry entry in zip.Entries.Reverse())
        {
            using var content = new MemoryStream();
            using (Stream stream = entry.Open())
                stream.CopyTo(content);
            byte[] bytes = content.ToArray();
            if (bytes.AsSpan().IndexOf(mark) is >= 0 and var start)
                return Encoding.Unicode.GetString(bytes, start + mark.Length, bytes.Length - start - mark.Length).Split('\n')[0];
        }
        return null;
    }

    /// <summary>The user's context may have a temporary folder of its own, where the system's is unusable.</summary>
    private static Explanation PackedIfPossible(Explanation explanation)
    {
        try
        {
            return Preparation.Packed(explanation);
        }
        catch (VarProException)
        {
            return explanation;
        }
    }
}
