using System.Globalization;
using Microsoft.ML;

namespace VarPro.ML.Support;

/// <summary>A model zip in memory. ML.NET packs and unpacks one in the temporary folder.</summary>
internal static class ModelImage
{
    public static byte[] Of(ITransformer model, DataViewSchema? inputs)
    {
        using var image = new MemoryStream();
        TemporaryFolder.Use(() => new MLContext(0).Model.Save(model, inputs, image));
        return image.ToArray();
    }

    /// <summary>ML.NET reads a formula's numbers in the current culture, and 0.3.0 wrote them with a point.</summary>
    public static (ITransformer Model, DataViewSchema? Inputs) Load(byte[] image)
    {
        CultureInfo culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            (ITransformer Model, DataViewSchema? Inputs) loaded = default;
            TemporaryFolder.Use(() => loaded.Model = new MLContext(0).Model.Load(new MemoryStream(image), out loaded.Inputs));
            return loaded;
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }
}
