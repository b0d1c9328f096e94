using VarPro.ML.Data;
using VarPro.ML.Running;

namespace VarPro.ML.Targets;

/// <summary>
/// Turns a category of any number of levels into numbers: the mean target of the earlier rows of the same level, in one
/// random order of the units. No row's own label reaches its number, so a category of pure noise stays noise.
/// Free text is the sum of such means over its words.
/// </summary>
internal static class LevelEncoding
{
    private const int MostOutputs = 8;
    private const int SampleRows = 4096;

    // A level's mean starts from this many rows of the overall mean.
    private const double PriorRows = 1;

    // Most words are rare and say nothing, and their noise adds up.
    private const double PriorRowsOfAWord = 10;

    public static IEnumerable<(int Variable, BinnedColumn Column)> Encode(
        InputColumns columns,
        RowUnits units,
        Target target,
        FitContext context
    )
    {
        int[] order = columns.ManyLevels.Length == 0 ? [] : context.Random(RandomStream.LevelOrder).Permutation(units.Count);
        int count = Math.Min(MostOutputs, target.Outputs);
        foreach (ManyLevels column in columns.ManyLevels)
        {
            for (int index = 0; index < count; index++)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                int output = index * target.Outputs / count;
                double[] means = EarlierMeans(column, target.Observed[output], order, units, columns.Weights);
                int size = Math.Min(SampleRows, means.Length);
                double[] sample = [.. Enumerable.Range(0, size).Select(place => means[(long)place * means.Length / size])];
                var scale = BinScale.Quantiles(
                    $"{column.Name}'s {(column.Words is null ? "standardised mean of" : "word score for")} {target.NameOf(output)}",
                    sample,
                    size == means.Length
                );
                var bins = new byte[means.Length];
                scale.BinAll(means, bins);
                yield return (column.Variable, BinnedColumn.Dense(scale, bins));
            }
        }
    }

    private static ReadOnlySpan<int> LevelsOf(ManyLevels column, int row) => column.Words?.OfRow[row] ?? column.LevelOfRow.AsSpan(row, 1);

    private static double[] EarlierMeans(ManyLevels column, float[] output, int[] order, RowUnits units, float[] rowWeights)
    {
        var sums = new double[column.Words?.NumberOfHash.Count ?? column.NumberOfHash.Count + 1];
        var weights = new double[sums.Length];
        double prior = column.Words is null ? PriorRows : PriorRowsOfAWord;
        var means = new double[output.Length];
        foreach (int unit in order)
        {
            ReadOnlySpan<int> rows = units.Rows.AsSpan(units.Start[unit]..units.Start[unit + 1]);
            foreach (int row in rows)
            {
                foreach (int level in LevelsOf(column, row))
                    means[row] += sums[level] / (weights[level] + prior);
            }
            foreach (int row in rows)
            {
                foreach (int level in LevelsOf(column, row))
                {
                    sums[level] += rowWeights[row] * output[row];
                    weights[level] += rowWeights[row];
                }
            }
        }
        return means;
    }
}
