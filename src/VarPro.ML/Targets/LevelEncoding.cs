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
                (double[] means, Dictionary<ulong, float> scores) = EarlierMeans(
                    column,
                    target.Observed[output],
                    order,
                    units,
                    columns.Weights
                );
                int size = Math.Min(SampleRows, means.Length);
                double[] sample = [.. Enumerable.Range(0, size).Select(place => means[(long)place * means.Length / size])];
                var scale = BinScale.Quantiles(
                    $"{column.Name}'s {(column.Words is null ? "standardised mean of" : "word score for")} {target.NameOf(output)}",
                    sample,
                    size == means.Length
                );
                var bins = new byte[means.Length];
                scale.BinAll(means, bins);
                var encoded = BinnedColumn.Dense(scale, bins);
                encoded.Origin = column.Origin! with { Scores = scores, IsFreeText = column.Words is not null };
                yield return (column.Variable, encoded);
            }
        }
    }

    private static ReadOnlySpan<int> LevelsOf(ManyLevels column, int row) => column.Words?.OfRow[row] ?? column.LevelOfRow.AsSpan(row, 1);

    /// <summary>Each row's number, and for new rows the mean of each level or word over all the rows.</summary>
    private static (double[] Means, Dictionary<ulong, float> Scores) EarlierMeans(
        ManyLevels column,
        float[] output,
        int[] order,
        RowUnits units,
        float[] rowWeights
    )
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

        // Level 0 is that of missing values, which hash as empty text.
        Dictionary<ulong, float> scores = (column.Words?.NumberOfHash ?? column.NumberOfHash.Append(new(Hashing.Of(""), 0))).ToDictionary(
            level => level.Key,
            level => (float)(sums[level.Value] / (weights[level.Value] + prior))
        );
        return (means, scores);
    }
}
