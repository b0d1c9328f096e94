using VarPro.ML.Data;
using VarPro.ML.Rules;
using VarPro.ML.Running;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>Supplies the rules of each split, made from its growing rows alone. Splits are asked for in parallel.</summary>
internal interface IRuleSource
{
    RowSplits ForestSplits { get; }

    RowSplits ChainSplits { get; }

    /// <summary>Whether <see cref="Forest"/> gives whole ensembles, and not single trees.</summary>
    bool HasEnsembles { get; }

    /// <summary>The rule sets in a chain.</summary>
    int ChainLength { get; }

    /// <summary>Rules about the target itself, for the paper's score. The rows may be reordered.</summary>
    RuleSet[] Forest(int split, Span<int> growing, Workspace workspace, ref Rng random);

    /// <summary>The next rules of a boosted chain, given what its earlier rules left unexplained, and how large a step they take.</summary>
    (RuleSet Rules, double Rate) Link(
        int split,
        int step,
        ReadOnlySpan<int> growing,
        float[][] residuals,
        Workspace workspace,
        ref Rng random
    );
}
