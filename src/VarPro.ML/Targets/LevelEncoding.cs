using VarPro.ML.Data;
using VarPro.ML.Running;

namespace VarPro.ML.Targets;

/// <summary>
/// Turns a category of any number of levels into numbers: the mean target of the earlier rows of the same level, in one
/// random order of the units. No row's own label reaches its number, so a category of pure noise stays noise.
/// </summary>
internal static class LevelEncoding
{
    private const int MostOutputs = 8;
    private const int SampleRows = 4096;

    // A level's mean starts from this many rows of the overall mean.
    private const double PriorRows = 1;

    public static IEnumerable<(int Variable, BinnedColumn Column)> Encode(InputColumns columns, Target target, FitContext context)
    {
        int[] order = columns.ManyLevels.Length == 0 ? [] : context.Random(RandomStream.LevelOrder).Permutation(columns.Units.Count);
        int count = Math.Min(MostOutputs, target.Outputs);
        foreach (ManyLevels column in columns.ManyLevels)
        {
            for (int index = 0; index < count; index++)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                int output = index * target.Outputs / count;
                double[] means = EarlierMeans(column, target.Observed[output], order, columns);
                int size = Math.Min(SampleRows, means.Length);
                double[] sample = [.. Enumerable.Range(0, size).Select(place => means[(long)place * means.Length / size])];
                var scale = BinScale.Quantiles(
                    $"{column.Name}'s standardised mean of {target.NameOf(output)}",
                    sample,
                    size == means.Length
                );
                var bins = new byte[means.Length];
                scale.BinAll(means, bins);
                yield return (column.Variable, BinnedColumn.Dense(scale, bins));
            }
        }
    }

    private static double[] EarlierMeans(ManyLevels column, float[] output, int[] order, InputColumns columns)
    {
        var sums = new double[column.Levels + 1];
        var weights = new double[column.Levels + 1];
        var means = new double[output.Length];
        foreach (int unit in order)
        {
            ReadOnlySpan<int> rows = columns.Units.Rows.AsSpan(columns.Units.Start[unit]..columns.Units.Start[unit + 1]);
            foreach (int row in rows)
                means[row] = sums[column.LevelOfRow[row]] / (weights[column.LevelOfRow[row]] + PriorRows);
            foreach (int row in rows)
            {
                sums[column.LevelOfRow[row]] += columns.Weights[row] * output[row];
                weights[column.LevelOfRow[row]] += columns.Weights[row];
            }
        }
        return means;
    }
}
