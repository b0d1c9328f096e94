using VarPro.ML.Input;

namespace VarPro.ML.Encoders;

/// <summary>
/// Scores a category's levels by their mean target. A tree trainer splits one-hot slots off one at a time, and none with few rows, where
/// selection's trees take any set of levels at once. A level's score gives the trainer those sets.
/// </summary>
internal static class LevelScores
{
    /// <summary>A default FastTree has about this many leaves, and needs about this many rows to split a level off with ease.</summary>
    public const int Many = 20;

    private const int MostOutputs = 8;

    // The trainer meets a level's mean on the very rows that made it, and so trusts it fully. That pays only if the levels' true means
    // vary more than the noise in it does, and we ask for this many times more.
    private const double LeastSignalToNoise = 1.5;

    /// <summary>
    /// For some outputs, the score of each level that is sure enough, by its hash. Any other has 0, as a new or a missing one must, so
    /// the scores are measured from that of being missing. There are none if one-hot slots will do.
    /// </summary>
    /// <param name="column">The category.</param>
    /// <param name="outputs">The outputs.</param>
    /// <param name="weights">By row.</param>
    public static Dictionary<ulong, float>[] Of(ManyLevels column, float[][] outputs, float[] weights)
    {
        int[] counts = Array.FindAll(column.Counts(), count => count > 0);
        if (counts.Length <= Many && 10 * counts.Where(count => count < Many).Sum() < weights.Length)
            return [];
        int count = Math.Min(MostOutputs, outputs.Length);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(index => Of(column, outputs[index * outputs.Length / count], weights))
                .Where(bin => bin.Count > 0),
        ];
    }

    private static Dictionary<ulong, float> Of(ManyLevels column, float[] output, float[] weights)
    {
        var sums = LevelSums.OfAllRows(column, output, weights);
        (OutputSums[] levels, OutputSums all) = (sums.ByLevel, sums.All);

        // The analysis of variance for random effects.
        OutputSums[] filled = Array.FindAll(levels, level => level.Weight > 0);
        double within = filled.Sum(level => level.Spread);
        double noise = within / filled.Sum(level => level.Weight - level.Weight / level.Rows);
        double chance = noise * (filled.Sum(level => level.Weight / level.Rows) - all.Weight / all.Rows);
        double signal = (all.Spread - within - chance) / (all.Weight - filled.Sum(level => level.Weight * level.Weight) / all.Weight);
        bool IsSure(int level) => levels[level].Weight > 0 && levels[level].Rows * signal > LeastSignalToNoise * noise;
        double Shrunk(int level) => sums.Effect(level, prior: noise / signal * levels[level].Weight / levels[level].Rows);

        double middle = IsSure(0) ? Shrunk(0) : 0;
        return column
            .NumberOfHash.Where(level => IsSure(level.Value))
            .ToDictionary(level => level.Key, level => (float)(Shrunk(level.Value) - middle));
    }
}
