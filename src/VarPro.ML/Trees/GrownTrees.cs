using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>One deep, guided tree for each split.</summary>
internal sealed class GrownTrees(RowSplits splits, float[][] outputs, ColumnSampler sampler, TreeShape shape) : IRuleSource
{
    public RowSplits Splits => splits;

    public bool HasEnsembles => false;

    public RuleSet[] Rules(int split, Span<int> growing, Workspace workspace, ref Rng random) =>
        [workspace.Grower.Grow(growing, outputs, shape, sampler, ref random)];
}
