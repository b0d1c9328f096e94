using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>A boosted model.</summary>
/// <param name="Trees">One tree for each round.</param>
/// <param name="Gains">By tree, then split.</param>
/// <param name="Predictions">By output, for each of the held-out rows.</param>
internal sealed record BoostedTrees(RuleTree[] Trees, SplitGain[][] Gains, float[][] Predictions);

/// <summary>Grows a boosted model. As in Friedman's stochastic boosting, each round's tree is shaped by a sample of the rows.</summary>
internal static class Boosting
{
    public const int Rounds = 45;
    public const double LearningRate = 0.2;

    /// <summary>Of the columns, a node tries this share, and at least the eight that cost no more than one.</summary>
    public const double ShareOfColumns = 0.33;

    private const int MostRowsInSample = 2000;
    private const int Depth = 4;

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
        var booster = new Booster(outputs, growing, heldOut, plan.LearningRate, workspace);
        (float[][] residuals, ReleaseSums sums) = (booster.Residuals, workspace.Sums);
        var trees = new RuleTree[plan.FirstRounds + plan.Rounds];
        var gains = new SplitGain[trees.Length][];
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

            // A leaf's step is its mean residual over all the growing rows: the sample that shaped the tree, and the rest.
            sums.Start(tree, residuals);
            for (int leaf = 0, start = 0; leaf < tree.Leaves; start += workspace.Grower.LeafSizes[leaf++])
                sums.AddInside(leaf, sample.Slice(start, workspace.Grower.LeafSizes[leaf]));
            double[] ofSample = sums.Inside.ToArray();
            tree.Route(workspace.Rows.AsSpan(0, growing.Length - sample.Length), workspace.Table, workspace.Router, sums.AddInside);
            gains[round] = SplitGains.Of(tree, ofSample, sums.Inside);
            booster.Take(tree, booster.Steps(tree));
        }
        return new BoostedTrees(trees, gains, booster.Predictions());
    }
}
