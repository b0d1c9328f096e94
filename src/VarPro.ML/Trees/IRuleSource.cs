using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>Supplies the rules of each split, made from its growing rows alone. Splits are asked for in parallel.</summary>
internal interface IRuleSource
{
    RowSplits Splits { get; }

    /// <summary>Whether a split has a whole ensemble of rule sets, much like every other split's, and not one tree of its own.</summary>
    bool HasEnsembles { get; }

    /// <summary>The rows may be reordered.</summary>
    RuleSet[] Rules(int split, Span<int> growing, Workspace workspace, ref Rng random);
}
