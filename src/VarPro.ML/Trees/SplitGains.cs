using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>What the splits of boosted models say of the columns.</summary>
internal static class SplitGains
{
    /// <summary>By own column, how much of their fit the models owe to it.</summary>
    public static double[] FittedGains(IEnumerable<BoostedTrees> models, BinnedTable table)
    {
        var gains = new double[table.OwnColumns];
        foreach (BoostedTrees model in models)
            ForEachSplit(model, (column, gain) => gains[column] += gain.Fitted);
        return gains;
    }

    /// <summary>For each variable that the model splits on, the gain that the rows outside its trees' samples confirm.</summary>
    public static Dictionary<int, double> ConfirmedGains(BoostedTrees model, BinnedTable table)
    {
        var gains = new Dictionary<int, double>();
        ForEachSplit(model, (column, gain) =>
            gains[table.VariableOfColumn[column]] = gains.GetValueOrDefault(table.VariableOfColumn[column]) + gain.Confirmed
        );
        return gains;
    }

    /// <summary>The pairs of columns that are split on one after the other, by the gain of the second split.</summary>
    public static (int First, int Second)[] Pairs(IEnumerable<BoostedTrees> models, int most)
    {
        var gains = new Dictionary<long, double>();
        foreach (BoostedTrees model in models)
        {
            for (int tree = 0; tree < model.Trees.Length; tree++)
                AddPairs(model.Trees[tree].Splits, model.Gains[tree], gains);
        }
        long[] pairs = [.. gains.Keys];
        return Array.ConvertAll(Indices.Top([.. gains.Values], most), index => ((int)(pairs[index] >> 32), (int)pairs[index]));
    }

    private static void ForEachSplit(BoostedTrees model, Action<int, SplitGain> visit)
    {
        for (int tree = 0; tree < model.Trees.Length; tree++)
        {
            for (int split = 0; split < model.Gains[tree].Length; split++)
                visit(model.Trees[tree].Splits[split].Column, model.Gains[tree][split]);
        }
    }

    private static void AddPairs(ReadOnlySpan<Split> splits, SplitGain[] ofSplit, Dictionary<long, double> gains)
    {
        foreach (Split parent in splits)
        {
            foreach (int child in (ReadOnlySpan<int>)[parent.Left, parent.Right])
            {
                if (child < 0 || splits[child].Column == parent.Column)
                    continue;
                long pair = (long)Math.Min(parent.Column, splits[child].Column) << 32 | (uint)Math.Max(parent.Column, splits[child].Column);
                gains[pair] = gains.GetValueOrDefault(pair) + ofSplit[child].Fitted;
            }
        }
    }
}
