using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>How far a split lowers the weighted sum of squares.</summary>
/// <param name="Fitted">On the rows that chose it. This favours columns with many cuts to try.</param>
/// <param name="Confirmed">On the other growing rows, where noise averages zero.</param>
internal readonly record struct SplitGain(double Fitted, double Confirmed);

/// <summary>What the splits of boosted models say of the columns.</summary>
internal static class SplitGains
{
    /// <summary>By split, its gain over all the outputs.</summary>
    /// <param name="tree">The tree.</param>
    /// <param name="ofSample">By leaf, the weight and then each output's sum, of the rows that shaped the tree.</param>
    /// <param name="ofAll">The same of all the growing rows.</param>
    public static SplitGain[] Of(RuleTree tree, ReadOnlySpan<double> ofSample, ReadOnlySpan<double> ofAll)
    {
        var gains = new SplitGain[tree.Splits.Length];
        int width = ofAll.Length / tree.Leaves;
        var leaves = new Sums[tree.Leaves];
        for (int output = 1; output < width && gains.Length > 0; output++)
        {
            for (int leaf = 0, at = 0; leaf < leaves.Length; leaf++, at += width)
            {
                (double weight, double sum) = (ofSample[at], ofSample[at + output]);
                leaves[leaf] = new(weight, sum, ofAll[at] - weight, ofAll[at + output] - sum);
            }
            AddGains(tree.Splits, 0, leaves, gains);
        }
        return gains;
    }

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

    [MethodImpl(Jit.Hot)]
    private static Sums AddGains(Split[] splits, int node, Sums[] leaves, SplitGain[] gains)
    {
        if (node < 0)
            return leaves[~node];
        Sums left = AddGains(splits, splits[node].Left, leaves, gains);
        Sums right = AddGains(splits, splits[node].Right, leaves, gains);
        Sums both = left + right;
        double difference = left.SampleSum / left.SampleWeight - right.SampleSum / right.SampleWeight;
        double fitted = difference * (left.SampleSum - left.SampleWeight * both.SampleSum / both.SampleWeight);
        double confirmed = both.RestWeight > 0 ? difference * (left.RestSum - left.RestWeight * both.RestSum / both.RestWeight) : 0;
        gains[node] = new SplitGain(gains[node].Fitted + fitted, gains[node].Confirmed + confirmed);
        return both;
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

    private readonly record struct Sums(double SampleWeight, double SampleSum, double RestWeight, double RestSum)
    {
        public static Sums operator +(Sums a, Sums b) =>
            new(a.SampleWeight + b.SampleWeight, a.SampleSum + b.SampleSum, a.RestWeight + b.RestWeight, a.RestSum + b.RestSum);
    }
}
