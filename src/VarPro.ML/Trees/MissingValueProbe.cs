using System.Collections.Immutable;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>
/// Learns which way each split of a model sends NaN. LightGbm keeps that private, so a row is built that reaches the
/// split with NaN in its feature, and the model is asked for the leaf.
/// </summary>
internal static class MissingValueProbe
{
    private const int ProbesInBatch = 256;

    /// <summary>The splits on the given slots that send NaN left.</summary>
    public static HashSet<(int Tree, int Node)> GoLeft(
        TreeEnsembleModelParameters parameters,
        int width,
        HashSet<int> slots,
        CancellationToken cancellation
    )
    {
        // FastTree and FastForest always send it right.
        if (slots.Count == 0 || parameters.GetType().Assembly == typeof(FastTreeRegressionTrainer).Assembly)
            return [];

        ProbedTree[] trees = [.. TreeModels.Trees(parameters).Select(tree => new ProbedTree(tree))];
        var ml = new MLContext(0);
        var options = new PretrainedTreeFeaturizationEstimator.Options
        {
            InputColumnName = nameof(VectorRow.Features),
            LeavesColumnName = "Leaves",
            ModelParameters = parameters,
        };
        TreeEnsembleFeaturizationTransformer featurizer = ml
            .Transforms.FeaturizeByPretrainTreeEnsemble(options)
            .Fit(VectorRows.View(ml, [], width));

        // A probe passes through every tree and answers for many of their splits, so later trees need few of their own.
        var probes = new List<VectorRow>();
        for (int next = 0; next < trees.Length; probes.Clear())
        {
            for (; next < trees.Length && probes.Count < ProbesInBatch; next++)
            {
                ProbedTree tree = trees[next];
                Visit(tree.Tree, TreeModels.HasSplits(tree.Tree) ? 0 : ~0, ImmutableDictionary<int, Allowed>.Empty, [], (node, row) =>
                {
                    if (tree.GoesLeft[node] is null && slots.Contains(tree.Slots[node]))
                        probes.Add(new VectorRow { Features = Vector(row(), width) });
                });
            }
            IEnumerable<VBuffer<float>> answers = featurizer
                .Transform(VectorRows.View(ml, probes, width))
                .GetColumn<VBuffer<float>>("Leaves");
            foreach ((VectorRow probe, VBuffer<float> leaves) in probes.Zip(answers))
            {
                cancellation.ThrowIfCancellationRequested();
                int[] missing = [.. probe.Features.Items().Where(item => float.IsNaN(item.Value)).Select(item => item.Key)];
                int tree = 0;
                int firstLeaf = 0;
                foreach (int leaf in leaves.Items().Where(item => item.Value > 0).Select(item => item.Key))
                {
                    trees[tree].Learn(leaf - firstLeaf, missing);
                    firstLeaf += trees[tree++].Tree.NumberOfLeaves;
                }
            }
        }
        return
        [
            .. trees.SelectMany(
                (tree, index) =>
                    Enumerable.Range(0, tree.GoesLeft.Length).Where(node => tree.GoesLeft[node] == true).Select(node => (index, node))
            ),
        ];
    }

    /// <summary>
    /// Walks the tree with the values that the path allows each slot it tests, and the slot sets that must hold a positive value.
    /// </summary>
    private static void Visit(
        RegressionTreeBase tree,
        int node,
        ImmutableDictionary<int, Allowed> allowed,
        ImmutableList<int[]> anyOf,
        Action<int, Func<SortedDictionary<int, float>>> probe
    )
    {
        if (node < 0)
            return;
        if (tree.CategoricalSplitFlags[node])
        {
            int[] slots = [.. tree.GetCategoricalSplitFeaturesAt(node)];
            Visit(
                tree,
                tree.LeftChild[node],
                allowed.SetItems(slots.Select(slot => KeyValuePair.Create(slot, new Allowed(null, 0)))),
                anyOf,
                probe
            );
            Visit(tree, tree.RightChild[node], allowed, anyOf.Add(slots), probe);
            return;
        }

        int feature = tree.NumericalSplitFeatureIndexes[node];
        float threshold = tree.NumericalSplitThresholds[node];
        Allowed range = allowed.GetValueOrDefault(feature, new Allowed(null, float.PositiveInfinity));
        probe(node, () =>
        {
            var row = new SortedDictionary<int, float>(allowed.ToDictionary(slot => slot.Key, slot => slot.Value.Example));
            foreach (int slot in anyOf.SelectMany(slots => slots).Where(slot => !allowed.ContainsKey(slot)))
                row[slot] = 1;
            row[feature] = float.NaN;
            return row;
        });
        Visit(
            tree,
            tree.LeftChild[node],
            allowed.SetItem(feature, range with { Largest = Math.Min(range.Largest, threshold) }),
            anyOf,
            probe
        );
        Visit(
            tree,
            tree.RightChild[node],
            allowed.SetItem(feature, range with { Above = Math.Max(range.Above ?? threshold, threshold) }),
            anyOf,
            probe
        );
    }

    private static VBuffer<float> Vector(SortedDictionary<int, float> row, int width) =>
        new(width, row.Count, [.. row.Values], [.. row.Keys]);

    private sealed record Allowed(float? Above, float Largest)
    {
        /// <summary>Where no number will do, as after a split that only sets the missing apart, NaN may.</summary>
        public float Example => Largest <= Above ? float.NaN : Largest;
    }

    private sealed class ProbedTree
    {
        // By node and then by leaf: the parent, as its complement for a right child.
        private readonly int[] _parents;

        public ProbedTree(RegressionTreeBase tree)
        {
            Tree = tree;
            Slots = [.. tree.NumericalSplitFeatureIndexes.Select((slot, node) => tree.CategoricalSplitFlags[node] ? -1 : slot)];
            GoesLeft = new bool?[tree.NumberOfNodes];
            _parents = new int[tree.NumberOfNodes + tree.NumberOfLeaves];
            for (int node = 0; node < tree.NumberOfNodes; node++)
            {
                _parents[Place(tree.LeftChild[node])] = node;
                _parents[Place(tree.RightChild[node])] = ~node;
            }
        }

        public RegressionTreeBase Tree { get; }

        /// <summary>By node, the slot of a numeric split, or -1.</summary>
        public int[] Slots { get; }

        /// <summary>By node; null until a probe has shown it.</summary>
        public bool?[] GoesLeft { get; }

        /// <summary>Notes the way that each split on the slots took, for a row with NaN there that reached the leaf.</summary>
        public void Learn(int leaf, int[] missing)
        {
            for (int place = Place(~leaf); place > 0;)
            {
                int parent = _parents[place];
                place = parent < 0 ? ~parent : parent;
                if (missing.Contains(Slots[place]))
                    GoesLeft[place] = parent >= 0;
            }
        }

        private int Place(int child) => child < 0 ? Slots.Length + ~child : child;
    }
}
