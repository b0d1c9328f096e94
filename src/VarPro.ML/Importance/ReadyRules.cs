using VarPro.ML.Data;
using VarPro.ML.Rules;
using VarPro.ML.Running;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>Rules made before scoring starts, one ensemble for each split. A chain replays the ensemble in order.</summary>
internal sealed class ReadyRules(RowSplits splits, RuleSet[][] ensembles) : IRuleSource
{
    private static readonly RuleSet NoRules = new RuleTree([], []);

    public RowSplits ForestSplits => splits;

    public RowSplits ChainSplits => splits;

    public bool HasEnsembles => true;

    public int ChainLength { get; } = ensembles.Max(ensemble => ensemble.Length);

    public RuleSet[] Forest(int split, Span<int> growing, Workspace workspace, ref Rng random) => ensembles[split];

    // A long ensemble's steps add up to those of our own chains. A short one's stay small all the same: large steps that
    // undo each other's noise would pass for gain.
    public (RuleSet Rules, double Rate) Link(
        int split,
        int step,
        ReadOnlySpan<int> growing,
        float[][] residuals,
        Workspace workspace,
        ref Rng random
    ) => (step < ensembles[split].Length ? ensembles[split][step] : NoRules, Math.Min(9.0 / ChainLength, Math.Max(0.2, 1.0 / ChainLength)));
}
