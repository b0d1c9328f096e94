using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>The paper's score beside the default's, and the rules to show in words.</summary>
/// <param name="SplitWeights">By own column, how often a forest tries it.</param>
/// <param name="Wanted">What a survival forest estimates.</param>
/// <param name="Repetitions">How many trees are grown.</param>
/// <param name="RulesPerTree">The paper's K.</param>
internal sealed record PaperReference(double[] SplitWeights, VarProTarget Wanted, int Repetitions, int RulesPerTree)
{
    /// <summary>The scores, and the target with any external estimates in place.</summary>
    /// <param name="target">The target.</param>
    /// <param name="workers">The table and the fit.</param>
    /// <param name="chosen">The rules that the user chose; null to grow a small forest.</param>
    public (PaperScores Paper, Target Target) Measure(Target target, WorkerPool workers, IRuleSource? chosen = null)
    {
        var sampler = new ColumnSampler(SplitWeights);
        target = SurvivalForest.Estimate(target, Wanted, sampler, 2 * RowSplits.FullRing, workers);
        RowSplits splits = chosen?.Splits ?? workers.Splits(Repetitions, RowSplits.FullRing, RandomStream.PaperSplits);
        IRuleSource source = chosen ?? new GrownTrees(splits, target.Observed, sampler, workers.DeepShape(sampler.EffectiveColumns / 5));
        PaperScores paper = PaperImportance.Measure(source, target, RulesPerTree, WorkerPool.MostRowsInTree, workers);
        IEnumerable<HeldOutRules> shortRules = chosen is null ? ShortRules(splits, sampler, target, workers) : [];
        return (paper with { Examples = [.. shortRules, .. paper.Examples] }, target);
    }

    /// <summary>A deep tree's rules are hard to read, so those of boosted trees are offered first.</summary>
    private static IEnumerable<HeldOutRules> ShortRules(RowSplits splits, ColumnSampler sampler, Target target, WorkerPool workers)
    {
        Workspace workspace = workers.WorkspaceOf(0).On(workers.Table.SeenBy(splits, 0, workers.Context.Cancellation));
        int[] growing = workspace.Rows[splits.Arrange(0, workspace.Rows).Growing];
        Rng random = workers.Context.Random(RandomStream.Elimination);
        BoostedTrees boosted = Boosting.Fit(growing, [], target.Observed, new BoostingPlan(sampler), random, workers, workspace);
        return boosted.Trees.Select(tree => new HeldOutRules(tree, splits, 0));
    }
}
