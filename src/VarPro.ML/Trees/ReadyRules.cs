using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>Rules made before scoring starts, one ensemble for each split.</summary>
internal sealed class ReadyRules(RowSplits splits, RuleSet[][] ensembles) : IRuleSource
{
    public RowSplits Splits => splits;

    public bool HasEnsembles => true;

    public RuleSet[] Rules(int split, Span<int> growing, Workspace workspace, ref Rng random) => ensembles[split];
}
