using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>
/// Trains FastTree on each split's growing rows. It is given bin numbers and not values: that keeps the rows with missing
/// values, which it would drop, and lets it split categories, which are numbered in order of their mean target.
/// </summary>
internal sealed class FastTreeRules(WorkerPool workers, float[][] outputs)
{
    private const int TreesInSplit = 48,
        MostOutputs = 24,
        FewestColumns = 16;

    /// <summary>An ensemble for each split, on columns drawn by that split's sampler.</summary>
    public RuleSet[][] Train(RowSplits splits, Func<int, ColumnSampler> samplerOf)
    {
        workers.Context.BeginStage("Training FastTree");
        Workspace workspace = workers.WorkspaceOf(0);
        int fits = Math.Min(outputs.Length, Math.Max(3, MostOutputs / splits.Count));
        var ensembles = new RuleSet[splits.Count][];
        // One at a time: FastTree has its own threads, whose number is the whole process's to choose.
        for (int split = 0; split < splits.Count; split++)
        {
            Rng random = workers.Context.Random(RandomStream.PaperTrees, split);
            BinnedTable table = workers.Table.SeenBy(splits, split, workers.Context.Cancellation);
            Span<int> growing = workspace.Rows.AsSpan(splits.Arrange(split, workspace.Rows).Growing);
            int[] rows = random.Thin(growing, 2 * WorkerPool.MostRowsInTree, workspace.Sample).ToArray();
            ColumnSampler sampler = samplerOf(split);
            var drawn = new int[workers.Candidates(Math.Max(FewestColumns, 2 * sampler.EffectiveColumns))];
            int[] columns = drawn[..sampler.Draw(drawn, new bool[table.OwnColumns], ref random)];
            var trees = new List<(int Step, RuleSet Tree)>();
            for (int fit = 0; fit < fits && columns.Length > 0 && rows.Length > 1; fit++)
            {
                trees.AddRange(
                    Fit(
                            table,
                            rows,
                            columns,
                            outputs[(split * fits + fit) % outputs.Length],
                            TreesInSplit / fits,
                            random.Next(int.MaxValue)
                        )
                        .Select((tree, step) => (step, tree))
                );
                workers.Context.Advance((split * fits + fit + 1.0) / (splits.Count * fits));
            }
            ensembles[split] = [.. trees.OrderBy(tree => tree.Step).Select(tree => tree.Tree)];
        }
        return ensembles;
    }

    private static IEnumerable<RuleSet> Fit(BinnedTable table, int[] rows, int[] columns, float[] output, int trees, int seed)
    {
        float[][] codes = Array.ConvertAll(columns, column => Codes(table.Columns[column], rows, output, table.Weights));
        IEnumerable<VectorRow> examples = rows.Select(row => new VectorRow
        {
            Features = new VBuffer<float>(
                columns.Length,
                [.. columns.Select((column, slot) => codes[slot][table.Columns[column].BinAt(row)])]
            ),
            Label = output[row],
            Weight = table.Weights[row],
        });
        var ml = new MLContext(seed);
        var options = new FastTreeRegressionTrainer.Options
        {
            ExampleWeightColumnName = nameof(VectorRow.Weight),
            NumberOfTrees = trees,
            NumberOfLeaves = 12,
            MinimumExampleCountPerLeaf = Math.Clamp(rows.Length / 8, 1, 10),
            FeatureFractionPerSplit = columns.Length > 4 ? 0.5 : 1,
            LearningRate = 0.2,
            DiskTranspose = false,
            Seed = seed,
            FeatureSelectionSeed = seed,
        };
        FastTreeRegressionModelParameters model = ml
            .Regression.Trainers.FastTree(options)
            .Fit(VectorRows.View(ml, examples.ToList(), columns.Length))
            .Model;
        return model.TrainedTreeEnsemble.Trees.Select(tree => new RuleTree(
            [
                .. Enumerable
                    .Range(0, tree.NumberOfNodes)
                    .Select(node =>
                    {
                        int slot = tree.NumericalSplitFeatureIndexes[node];
                        var split = new Split
                        {
                            Column = columns[slot],
                            Left = tree.LeftChild[node],
                            Right = tree.RightChild[node],
                        };
                        for (int bin = 0; bin < codes[slot].Length; bin++)
                        {
                            if (codes[slot][bin] <= tree.NumericalSplitThresholds[node])
                                split.LeftBins.Add(bin);
                        }
                        return split;
                    }),
            ],
            table.VariableOfColumn
        ));
    }

    /// <summary>The number that FastTree sees for each bin.</summary>
    private static float[] Codes(BinnedColumn column, int[] rows, float[] output, float[] rowWeights)
    {
        if (!column.IsCategorical)
            return [.. Enumerable.Range(0, column.BinCount).Select(bin => (float)bin)];
        // Shrinking keeps levels of a row or two from passing their own labels on as a feature.
        const double shrinkage = 10;
        var (sums, weights) = (new double[column.BinCount], new double[column.BinCount]);
        foreach (int row in rows)
        {
            sums[column.BinAt(row)] += rowWeights[row] * output[row];
            weights[column.BinAt(row)] += rowWeights[row];
        }
        return [.. sums.Select((sum, bin) => weights[bin] < 5 ? 0 : (float)(sum / (weights[bin] + shrinkage)))];
    }
}
