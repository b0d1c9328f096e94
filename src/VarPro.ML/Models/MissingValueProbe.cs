using System.Collections.Immutable;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using VarPro.ML.Reading;

namespace VarPro.ML.Models;

/// <summary>
/// Learns which way each split of a model sends NaN. LightGbm keeps that private, so a row is built that reaches the
/// split with NaN in its feature, and the model is asked for the leaf.
/// </summary>
internal static class MissingValueProbe
{
    public static bool[][] GoesLeft(TreeEnsembleModelParameters parameters, int width)
    {
        IReadOnlyList<RegressionTreeBase> trees = TreeModels.Trees(parameters);
        bool[][] goesLeft = [.. trees.Select(tree => new bool[tree.NumberOfNodes])];
        // FastTree and FastForest always send it right.
        if (parameters.GetType().Assembly == typeof(FastTreeRegressionTrainer).Assembly)
            return goesLeft;

        var probes = new List<(int Tree, int Node, VBuffer<float> Row)>();
        for (int tree = 0; tree < trees.Count; tree++)
        {
            if (TreeModels.HasSplits(trees[tree]))
            {
                Visit(trees[tree], 0, ImmutableDictionary<int, float>.Empty, [], (node, row) =>
                    probes.Add((tree, node, Vector(row, width)))
                );
            }
        }
        var ml = new MLContext(0);
        IDataView rows = VectorRows.View(ml, probes.Select(probe => new VectorRow { Features = probe.Row }), width);
        var options = new PretrainedTreeFeaturizationEstimator.Options
        {
            InputColumnName = nameof(VectorRow.Features),
            LeavesColumnName = "Leaves",
            ModelParameters = parameters,
        };
        var firstLeaf = new int[trees.Count];
        for (int tree = 1; tree < trees.Count; tree++)
            firstLeaf[tree] = firstLeaf[tree - 1] + trees[tree - 1].NumberOfLeaves;

        int index = 0;
        foreach (
            VBuffer<float> leaves in ml
                .Transforms.FeaturizeByPretrainTreeEnsemble(options)
                .Fit(rows)
                .Transform(rows)
                .GetColumn<VBuffer<float>>("Leaves")
        )
        {
            (int tree, int node, _) = probes[index++];
            goesLeft[tree][node] = Leaves(trees[tree], trees[tree].LeftChild[node])
                .Any(leaf => leaves.GetItemOrDefault(firstLeaf[tree] + leaf) > 0);
        }
        return goesLeft;
    }

    /// <summary>Walks the tree with the largest value that the path allows each slot it tests, and the slot sets that must hold a positive value.</summary>
    private static void Visit(
        RegressionTreeBase tree,
        int node,
        ImmutableDictionary<int, float> allowed,
        ImmutableList<int[]> anyOf,
        Action<int, SortedDictionary<int, float>> probe
    )
    {
        if (node < 0)
            return;
        if (tree.CategoricalSplitFlags[node])
        {
            int[] slots = [.. tree.GetCategoricalSplitFeaturesAt(node)];
            Visit(tree, tree.LeftChild[node], allowed.SetItems(slots.Select(slot => KeyValuePair.Create(slot, 0f))), anyOf, probe);
            Visit(tree, tree.RightChild[node], allowed, anyOf.Add(slots), probe);
            return;
        }

        var row = new SortedDictionary<int, float>(allowed);
        foreach (int slot in anyOf.SelectMany(slots => slots).Where(slot => !allowed.ContainsKey(slot)))
            row[slot] = 1;
        int feature = tree.NumericalSplitFeatureIndexes[node];
        float largest = allowed.GetValueOrDefault(feature, float.PositiveInfinity);
        row[feature] = float.NaN;
        probe(node, row);
        Visit(tree, tree.LeftChild[node], allowed.SetItem(feature, Math.Min(largest, tree.NumericalSplitThresholds[node])), anyOf, probe);
        Visit(tree, tree.RightChild[node], allowed.SetItem(feature, largest), anyOf, probe);
    }

    private static VBuffer<float> Vector(SortedDictionary<int, float> row, int width) =>
        new(width, row.Count, [.. row.Values], [.. row.Keys]);

    private static IEnumerable<int> Leaves(RegressionTreeBase tree, int node) =>
        node < 0 ? [~node] : Leaves(tree, tree.LeftChild[node]).Concat(Leaves(tree, tree.RightChild[node]));
}
