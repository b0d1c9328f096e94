using VarPro.ML.Data;
using VarPro.ML.Guidance;
using VarPro.ML.Rules;
using VarPro.ML.Running;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>Rules from our own guided trees: a deep one for each split of the forest, and shallow ones in the chains.</summary>
internal sealed class GrownTrees : IRuleSource
{
    private const int BoostedTrees = 45;
    private const double BoostingRate = 0.2,
        LeftoverRate = 0.7;

    private readonly float[][] _outputs;
    private readonly ColumnSampler _sampler;
    private readonly ColumnSampler[] _leftovers;
    private readonly TreeShape _deep,
        _shallow,
        _single;

    public GrownTrees(VarProOptions options, SplitWeights weights, float[][] outputs, Workshop workshop)
    {
        (_outputs, _sampler, _leftovers) = (outputs, weights.Sampler, Array.ConvertAll(weights.Leftovers, ColumnSampler.Only));
        bool isPaper = options.Method == VarProMethod.Paper;
        int rows = workshop.Table.Rows;
        ForestSplits = isPaper
            ? workshop.Splits(options.Repetitions ?? VarProOptions.PaperRepetitions, perRing: 1, RandomStream.PaperSplits)
            : workshop.Splits(options.Repetitions ?? Math.Clamp(200_000 / rows, 57, 380), RowSplits.FullRing, RandomStream.PaperSplits);
        // With many rows a chain is steadier, so fewer are needed.
        ChainSplits = workshop.Splits(
            isPaper ? 0
                : rows <= 600 ? 2 * RowSplits.FullRing
                : rows <= 5000 ? RowSplits.FullRing
                : 8,
            RowSplits.FullRing,
            RandomStream.ChainSplits
        );
        _deep = workshop.DeepShape(_sampler.EffectiveColumns / 5);
        // The paper's score grows with how many branches mention a variable, so its trees go a level deeper.
        _deep = isPaper ? _deep with { MinRowsToSplit = _deep.MinRowsToSplit / 2 } : _deep;
        _shallow = new TreeShape(MaxDepth: 4, MinRowsToSplit: 2, workshop.MinLeaf(5), workshop.Candidates(_sampler.EffectiveColumns));
        _single = _shallow with { MaxDepth = 2, MinLeafWeight = workshop.MinLeaf(10), Candidates = 1 };
    }

    public RowSplits ForestSplits { get; }

    public RowSplits ChainSplits { get; }

    public bool HasEnsembles => false;

    public int ChainLength => BoostedTrees + _leftovers.Length;

    public RuleSet[] Forest(int split, Span<int> growing, Workspace workspace, ref Rng random) =>
        [workspace.Grower.Grow(growing, _outputs, _deep, _sampler, ref random)];

    public (RuleSet Rules, double Rate) Link(
        int split,
        int step,
        ReadOnlySpan<int> growing,
        float[][] residuals,
        Workspace workspace,
        ref Rng random
    )
    {
        bool isLeftover = step >= BoostedTrees;
        Span<int> rows = random.Thin(
            growing,
            isLeftover ? int.MaxValue : Math.Clamp(growing.Length / 2, 20, Workshop.MostRowsInTree),
            workspace.Sample
        );
        return isLeftover
            ? (workspace.Grower.Grow(rows, residuals, _single, _leftovers[step - BoostedTrees], ref random), LeftoverRate)
            : (workspace.Grower.Grow(rows, residuals, _shallow, _sampler, ref random), BoostingRate);
    }
}
