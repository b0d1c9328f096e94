using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Encoders;

/// <summary>
/// ML.NET's SDCA regression sizes each step by the row's squared length, and leaves the intercept out of that. On rows shorter than about
/// 1, as a few kept slots often are, it overshoots and diverges. One more slot that holds 1 makes every row long enough.
/// </summary>
/// <remarks>
/// A row's size is its squared length with each slot counted as 1 at most, as large values do not make up for small ones.
/// </remarks>
internal static class ConstantSlot
{
    // In simulations SDCA lost skill once a step moved the intercept by 0.7 of an average row's error.
    private const double LargestStep = 0.65;

    // The size that stands for rows of which none is shorter than 1, as with a one-hot category. It is enough at any penalty.
    private const double NeverShort = 2;

    private const int SampleRows = 1000;

    public static bool MayBeNeeded(VarProTask task, int rows) => task == VarProTask.Regression && IsNeeded(rows, size: 0);

    /// <summary>Goes by SDCA's default penalty, which is 0.001, or 0.0001 above 10,000 rows.</summary>
    public static bool IsNeeded(int rows, double size)
    {
        double penalty = rows * (rows > 10_000 ? 1e-4 : 1e-3);
        return 1 / (penalty / 2 + size) > LargestStep;
    }

    /// <summary>The mean size of a vector's rows.</summary>
    public static double SizeIn(IDataView data, string column)
    {
        double[] sizes =
            [.. data.GetColumn<VBuffer<float>>(column).Take(SampleRows).Select(row => row.Items().Sum(item => SizeOf(item.Value)))];
        return sizes.Min() >= 1 ? NeverShort : sizes.Average();
    }

    /// <summary>By variable, what its slots add to the mean size.</summary>
    public static double[] SizesIn(BinnedTable table)
    {
        double Of(BinnedColumn column)
        {
            bool isOneHot = column.IsCategorical || column.Origin?.Scores is not null;
            double InBin(int bin) => bin == BinnedColumn.MissingBin ? 0 : isOneHot ? NeverShort : SizeOf(column.Scale.ValueOf(bin));
            return column.Counts(table.Rows).Select((count, bin) => count * InBin(bin)).Sum() / table.Rows;
        }
        return table.SumByVariable(Array.ConvertAll(table.Columns[..table.OwnColumns], Of));
    }

    /// <summary>Stock transforms that end a vector with the share of its slots that are not missing, which is 1.</summary>
    public static ITransformer Adder(string column, int width)
    {
        var ml = new MLContext(0);
        string constant = column + "_isMissing";
        VectorRow RowOf(float value) => new() { Features = new(width, [.. Enumerable.Repeat(value, width)]) };
        return ml.Transforms.IndicateMissingValues(constant, column)
            .Append(ml.Transforms.Conversion.MapValueToKey(constant, maximumNumberOfKeys: 1, addKeyValueAnnotationsAsText: true))
            .Append(ml.Transforms.Conversion.MapKeyToVector(constant, outputCountVector: true))
            .Append(ml.Transforms.NormalizeMinMax(constant))
            .Append(ml.Transforms.Concatenate(column, column, constant))
            .Append(ml.Transforms.DropColumns(constant))
            .Fit(VectorRows.View(ml, [RowOf(0), RowOf(float.NaN)], width, column));
    }

    private static double SizeOf(double value) => Math.Min(1, value * value);
}
