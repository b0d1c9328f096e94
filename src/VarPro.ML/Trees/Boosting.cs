using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>How far a split lowers the weighted sum of squares.</summary>
/// <param name="Fitted">On the rows that chose it. This favours columns with many cuts to try.</param>
/// <param name="Confirmed">On the other growing rows, where noise averages zero.</param>
internal readonly record struct SplitGain(double Fitted, double Confirmed);

/// <summary>A boosted model.</summary>
/// <param name="Trees">One tree for each round.</param>
/// <param name="Gains">By tree, then split.</param>
/// <param name="Predictions">By output, for each of the held-out rows.</param>
internal sealed record BoostedTrees(RuleTree[] Trees, SplitGain[][] Gains, float[][] Predictions);

/// <summary>Friedman's stochastic gradient boosting, on squared error.</summary>
internal static class Boosting
{
    public const int Rounds = 45;
    public const double LearningRate = 0.2;

    /// <summary>Of the columns, a node tries this share, and at least the eight that cost no more than one.</summary>
    public const double ShareOfColumns = 0.33;

    private const int MostRowsInSample = 2000;
    private const int Depth = 4;

    /// <summary>A leaf's mean is shrunk as if by this many rows of zero, which quiets the smallest.</summary>
    public static double Shrinkage(int rows) => Math.Min(10, rows / 10.0);

    public static BoostedTrees Fit(
        int[] growing,
        int[] heldOut,
        float[][] outputs,
        BoostingPlan plan,
        Rng random,
        WorkerPool workers,
        Workspace workspace
    )
    {
        double candidates = Math.Max(Kernels.Lanes, plan.Sampler.EffectiveColumns * ShareOfColumns);
        var shape = new TreeShape(Depth, MinRowsToSplit: 2, workers.MinLeaf(5), workers.Candidates(candidates));
        float[][] residuals = workspace.CopyOf(outputs);
        var trees = new RuleTree[plan.FirstRounds + plan.Rounds];
        var gains = new SplitGain[trees.Length][];
        var step = new RoundStep(residuals, workers.Table.Weights, Shrinkage(workers.Table.Rows), plan.LearningRate);
        LeafVisitor confirm = step.Confirm;
        LeafVisitor apply = step.Apply;
        int wanted = Math.Clamp(growing.Length / 2, 20, MostRowsInSample);
        for (int round = 0; round < trees.Length; round++)
        {
            // Each round has its own stream, so models of other columns grow on the same rows and compare fairly.
            Rng ofRound = random.Next();
            Span<int> sample = workspace.Sample.AsSpan(0, ofRound.Deal(growing, wanted, workspace.Sample, workspace.Rows));
            ColumnSampler? sampler = round < plan.FirstRounds ? plan.FirstSampler : plan.Sampler;
            TreeShape ofTree = shape;
            if (sampler is null)
            {
                RuleTree stump = workspace.Grower.Grow(sample, residuals, shape with { MaxDepth = 1 }, plan.Sampler, ref ofRound);
                sampler = stump.Splits is [var best] ? new ColumnSampler([best.Column], [1]) : plan.Sampler;
                ofTree = shape with { MaxDepth = Depth - 1 };
            }
            RuleTree tree = trees[round] = workspace.Grower.Grow(sample, residuals, ofTree, sampler, ref ofRound);
            step.Begin(sample, workspace.Grower.LeafSizes);
            tree.Route(workspace.Rows.AsSpan(0, growing.Length - sample.Length), workspace.Table, workspace.Router, confirm);
            gains[round] = step.Finish(tree, sample, workspace.Grower.LeafSizes);
            heldOut.CopyTo(workspace.Rows, 0);
            tree.Route(workspace.Rows.AsSpan(0, heldOut.Length), workspace.Table, workspace.Router, apply);
        }
        return new BoostedTrees(
            trees,
            gains,
            [.. outputs.Select((output, index) => Array.ConvertAll(heldOut, row => output[row] - residuals[index][row]))]
        );
    }

    /// <summary>A leaf's step is its mean residual over all growing rows: the sample that shaped the tree, and the rest.</summary>
    private sealed class RoundStep(float[][] residuals, float[] weights, double shrinkage, double rate)
    {
        private readonly int _outputs = residuals.Length;
        private readonly float[] _steps = new float[residuals.Length << Depth];
        private readonly Sums[] _sums = new Sums[residuals.Length << Depth];

        [MethodImpl(Jit.Hot)]
        public void Begin(ReadOnlySpan<int> sample, List<int> leafSizes)
        {
            for (int leaf = 0, start = 0; leaf < leafSizes.Count; start += leafSizes[leaf++])
            {
                for (int output = 0; output < _outputs; output++)
                {
                    (double weight, double sum) = MeanForest.Totals(sample.Slice(start, leafSizes[leaf]), residuals[output], weights);
                    _sums[leaf * _outputs + output] = new Sums(weight, sum, 0, 0);
                    _steps[leaf * _outputs + output] = (float)(rate * sum / (weight + shrinkage));
                }
            }
        }

        [MethodImpl(Jit.Hot)]
        public void Confirm(int leaf, ReadOnlySpan<int> rest)
        {
            for (int output = 0, at = leaf * _outputs; output < _outputs; output++, at++)
            {
                (double weight, double sum) = MeanForest.Totals(rest, residuals[output], weights);
                _sums[at] += new Sums(0, 0, weight, sum);
                _steps[at] = (float)(rate * (_sums[at].SampleSum + sum) / (_sums[at].SampleWeight + weight + shrinkage));
            }
            Apply(leaf, rest);
        }

        [MethodImpl(Jit.Hot)]
        public SplitGain[] Finish(RuleTree tree, ReadOnlySpan<int> sample, List<int> leafSizes)
        {
            for (int leaf = 0, start = 0; leaf < leafSizes.Count; start += leafSizes[leaf++])
                Apply(leaf, sample.Slice(start, leafSizes[leaf]));
            var gains = new SplitGain[tree.Splits.Length];
            for (int output = 0; output < _outputs && gains.Length > 0; output++)
                AddGains(tree.Splits, 0, output, gains);
            return gains;
        }

        [MethodImpl(Jit.Hot)]
        public void Apply(int leaf, ReadOnlySpan<int> rows)
        {
            for (int output = 0; output < _outputs; output++)
            {
                float[] residual = residuals[output];
                float step = _steps[leaf * _outputs + output];
                foreach (int row in rows)
                    residual[row] -= step;
            }
        }

        [MethodImpl(Jit.Hot)]
        private Sums AddGains(ReadOnlySpan<Split> splits, int node, int output, SplitGain[] gains)
        {
            if (node < 0)
                return _sums[~node * _outputs + output];
            Sums left = AddGains(splits, splits[node].Left, output, gains);
            Sums right = AddGains(splits, splits[node].Right, output, gains);
            Sums both = left + right;
            double difference = left.SampleSum / left.SampleWeight - right.SampleSum / right.SampleWeight;
            double fitted = difference * (left.SampleSum - left.SampleWeight * both.SampleSum / both.SampleWeight);
            double confirmed = both.RestWeight > 0 ? difference * (left.RestSum - left.RestWeight * both.RestSum / both.RestWeight) : 0;
            gains[node] = new SplitGain(gains[node].Fitted + fitted, gains[node].Confirmed + confirmed);
            return both;
        }
    }

    private readonly record struct Sums(double SampleWeight, double SampleSum, double RestWeight, double RestSum)
    {
        public static Sums operator +(Sums a, Sums b) =>
            new(a.SampleWeight + b.SampleWeight, a.SampleSum + b.SampleSum, a.RestWeight + b.RestWeight, a.RestSum + b.RestSum);
    }
}
