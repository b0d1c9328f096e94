using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>Predicts each row from the trees that held it out. Every call uses the same splits, so calls compare fairly.</summary>
internal sealed class OutOfBagForest(IForestModel model, int trees, WorkerPool workers)
{
    private const int RowsInBlock = 512;

    private readonly RowSplits _splits = workers.Splits(trees, RowSplits.FullRing, RandomStream.ForestSplits);

    // Kept, as every call would make the same ones.
    private readonly BinnedTable?[] _tables = new BinnedTable?[trees];

    /// <summary>Indexed by output, then row. A sampler with no columns gives the held-out estimate that uses no feature.</summary>
    public double[][] Predict(ColumnSampler sampler, bool reportProgress)
    {
        BinnedTable table = workers.Table;
        TreeShape shape = workers.DeepShape(sampler.EffectiveColumns / 3);
        var grown = new (RuleTree Tree, double[] Leaves)[trees];
        workers.ForEach(
            trees,
            (index, workspace) =>
            {
                Rng random = workers.Context.Random(RandomStream.ForestTrees, index);
                workspace = workspace.On(_tables[index] ??= table.SeenBy(_splits, index, workers.Context.Cancellation));
                Range growing = _splits.Arrange(index, workspace.Rows, model.RowOrder).Growing;
                Span<int> rows = random.Thin(workspace.Rows.AsSpan(growing), WorkerPool.MostRowsInTree, workspace.Sample);
                (float[][] outputs, NodeRescorer? rescore) = model.SplitOn(workspace);
                RuleTree tree = workspace.Grower.Grow(rows, outputs, shape, sampler, ref random, rescore);
                var leaves = new double[tree.Rules * model.Outputs];
                tree.Route(rows, workspace.Table, workspace.Router, (leaf, inLeaf) =>
                    model.Summarise(inLeaf, leaves.AsSpan(leaf * model.Outputs, model.Outputs))
                );
                grown[index] = (tree, leaves);
            },
            reportProgress
        );

        double[][] predictions = [.. Enumerable.Range(0, model.Outputs).Select(_ => new double[table.Rows])];
        workers.Context.ForEach(
            (table.Rows + RowsInBlock - 1) / RowsInBlock,
            (block, _) => Average(grown, block * RowsInBlock, Math.Min(table.Rows, (block + 1) * RowsInBlock), predictions),
            reportProgress: false
        );
        return predictions;
    }

    [MethodImpl(Jit.Hot)]
    private void Average((RuleTree Tree, double[] Leaves)[] grown, int start, int end, double[][] predictions)
    {
        var counts = new int[end - start];
        for (int index = 0; index < grown.Length; index++)
        {
            for (int row = start; row < end; row++)
            {
                if (!_splits.IsHeldOut(index, row))
                    continue;
                int at = grown[index].Tree.RuleOf(_tables[index]!, row) * predictions.Length,
                    count = ++counts[row - start];
                for (int output = 0; output < predictions.Length; output++)
                    predictions[output][row] += (grown[index].Leaves[at + output] - predictions[output][row]) / count;
            }
        }
    }
}
