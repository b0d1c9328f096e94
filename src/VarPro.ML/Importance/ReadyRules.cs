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

    public int ChainLength { get; } = ensembles.Max(ensemble => ensemble.Length);

    public RuleSet[] Forest(int split, Span<int> growing, Workspace workspace, ref Rng random) => ensembles[split];

    // Whatever the ensemble's length, its steps add up to about those of our own chains.
    public (RuleSet Rules, double Rate) Link(int split, int step, ReadOnlySpan<int> growing, float[][] residuals, Workspace workspace, ref Rng random) =>
        (step < ensembles[split].Length ? ensembles[split][step] : NoRules, Math.Min(1, 9.0 / ChainLength));
}
