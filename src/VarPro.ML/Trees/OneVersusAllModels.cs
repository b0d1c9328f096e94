using System.IO.Compression;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>
/// A one-versus-all model, which LightGbm's multiclass one is too, hides the model of each class. Saved, each is a folder of the zip. Put
/// in place of the model in the zip of a two-class trainer, it loads as one.
/// </summary>
internal static class OneVersusAllModels
{
    private const string OfClass = "/Model/SubPredictor_";
    private const string OfModel = "/Model/";

    /// <summary>A transformer for each class.</summary>
    public static ITransformer[] Of(ITransformer predictor, int width)
    {
        using var whole = new ZipArchive(new MemoryStream(ModelImage.Of(predictor, null)));
        using var template = new ZipArchive(new MemoryStream(TwoClassImage(width)));
        static int Start(ZipArchiveEntry entry, string folder) =>
            entry.FullName.Replace('\\', '/').IndexOf(folder, StringComparison.Ordinal);
        ZipArchiveEntry inTemplate = template.Entries.First(entry => Start(entry, OfModel) >= 0);
        string place = inTemplate.FullName[..(Start(inTemplate, OfModel) + OfModel.Length)];

        ITransformer Load(IEnumerable<(string Name, ZipArchiveEntry Entry)> parts)
        {
            using var image = new MemoryStream();
            using (var zip = new ZipArchive(image, ZipArchiveMode.Create, leaveOpen: true))
            {
                var others = template.Entries.Where(entry => Start(entry, OfModel) < 0).Select(entry => (entry.FullName, entry));
                foreach ((string name, ZipArchiveEntry entry) in others.Concat(parts))
                {
                    using Stream from = entry.Open(), to = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
                    from.CopyTo(to);
                }
            }
            return ModelImage.Load(image.ToArray()).Model;
        }
        return
        [
            .. from entry in whole.Entries
            where Start(entry, OfClass) >= 0
            let path = entry.FullName[(Start(entry, OfClass) + OfClass.Length)..].Split(['/', '\\'], 2)
            group (place + path[1], entry) by path[0] into parts
            orderby parts.Key.Length, parts.Key
            select Load(parts),
        ];
    }

    private static byte[] TwoClassImage(int width)
    {
        var ml = new MLContext(0);
        IDataView rows = VectorRows.View(ml, [new() { Features = new(width, 0, [], []) }], width);
        rows = ml.Transforms.Conversion.ConvertType(nameof(VectorRow.Label), outputKind: DataKind.Boolean).Fit(rows).Transform(rows);
        return ModelImage.Of(ml.BinaryClassification.Trainers.AveragedPerceptron().Fit(rows), null);
    }
}
