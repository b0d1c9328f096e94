using System.Globalization;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Samples;

internal static class SampleData
{
    public static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "data", file);

    /// <summary>Where a sample's files go: beside the program.</summary>
    public static string OutputPath(string file) => Path.Combine(AppContext.BaseDirectory, file);

    /// <summary>Loads a file of 70-odd columns without a class for them, by letting DataFrame guess their types.</summary>
    public static IDataView Load(string file) =>
        DataFrame.LoadCsv(PathOf(file), guessRows: 3000, cultureInfo: CultureInfo.InvariantCulture);

    /// <summary>One-hot encodes the text columns, and joins every column but the label into Features.</summary>
    public static IEstimator<ITransformer> Encoder(MLContext ml, IDataView data, string label)
    {
        DataViewSchema.Column[] features = [.. data.Schema.Where(column => column.Name != label && !column.IsHidden)];
        InputOutputColumnPair[] texts =
        [
            .. features.Where(column => column.Type is TextDataViewType).Select(column => new InputOutputColumnPair(column.Name)),
        ];
        return ml
            .Transforms.Categorical.OneHotEncoding(texts)
            .Append(ml.Transforms.Concatenate("Features", [.. features.Select(column => column.Name)]));
    }
}
