using Microsoft.ML;
using Microsoft.ML.Trainers.FastTree;
using VarPro.ML.Input;
using static System.FormattableString;

namespace VarPro.ML.Trees;

/// <summary>
/// The trees of a user's model, over columns binned at the model's own thresholds so that every row reaches its true leaf.
/// </summary>
internal sealed class FittedModelRules : IGivenRules
{
    private const int MostEdgesInColumn = 254;

    private readonly IReadOnlyList<RegressionTreeBase> _trees;
    private readonly int _width;
    private readonly ITransformer _model;

    public FittedModelRules(ITransformer model)
    {
        _model = model;
        _trees = TreeModels.Trees(TreeModels.ParametersOf(model));
        _width = TreeModels.InputWidth(model)
            ?? throw new VarProException(
                "The model does not say what features it takes. Pass the transformer that the trainer's Fit returned."
            );
        if (!_trees.Any(TreeModels.HasSplits))
            throw new VarProException("The model has no splits, so it has no rules. Train it on more rows, or use VarProRules.Trees.");
    }

    /// <summary>A long ensemble's steps add up to those of our own boosting, and a short one's to a whole step.</summary>
    public double LearningRate => Math.Max(Boosting.LearningRate * Math.Min(1, (double)Boosting.Rounds / _trees.Count), 1.0 / _trees.Count);

    public BoundRules Bind(IDataView data, FeatureLayout layout)
    {
        if (layout.Sources.Length != 1 || layout.Sources[0].Width != _width)
        {
            throw new VarProException(
                Invariant($"The model takes one vector of {_width} slots, but '{layout.Sources[0].Name}' has {layout.Sources[0].Width}. ")
                    + "Select on the same feature vector that the model was trained on."
            );
        }
        ModelInput.Check(_model, data, layout.Sources[0].Name);

        var columns = new List<DerivedColumn>();
        Dictionary<int, (double[] Edges, int Column)> numeric = AddNumericColumns(layout, columns);
        var categorical = new Dictionary<string, int>();
        var splitsOfTrees = new List<Split[]>();
        for (int index = 0; index < _trees.Count; index++)
        {
            RegressionTreeBase tree = _trees[index];
            var splits = new Split[TreeModels.HasSplits(tree) ? tree.NumberOfNodes : 0];
            for (int node = 0; node < splits.Length; node++)
            {
                ref Split split = ref splits[node];
                (split.Left, split.Right) = (tree.LeftChild[node], tree.RightChild[node]);
                if (tree.CategoricalSplitFlags[node])
                {
                    int[] slots = [.. tree.GetCategoricalSplitFeaturesAt(node).Order()];
                    string key = string.Join(',', slots);
                    if (categorical.TryAdd(key, columns.Count))
                        columns.Add(AnyOfColumn(layout, slots));
                    (split.Column, split.LeftBins) = (categorical[key], BinSet.Range(1, 1));
                    continue;
                }
                (double[] edges, int column) = numeric[tree.NumericalSplitFeatureIndexes[node]];
                int edge = Array.BinarySearch(edges, tree.NumericalSplitThresholds[node]);
                (split.Column, split.LeftBins) = (column + edge / MostEdgesInColumn, BinSet.Range(1, edge % MostEdgesInColumn + 1));
            }
            splitsOfTrees.Add(splits);
        }
        return new BoundRules(columns, (table, cancellation) =>
        {
            HashSet<int> withGaps = [.. numeric.Keys.Where(slot => table.Columns[table.OwnColumns + numeric[slot].Column].MissingRows > 0)];
            HashSet<(int Tree, int Node)> goLeft = MissingValueProbe.GoLeft(
                TreeModels.ParametersOf(_model),
                _width,
                withGaps,
                cancellation
            );
            return
            [
                .. splitsOfTrees.Select(
                    (splits, tree) =>
                        new RuleTree(
                            [.. splits.Select((split, node) => Placed(split, table.OwnColumns, goLeft.Contains((tree, node))))],
                            table.VariableOfColumn
                        )
                ),
            ];
        });
    }

    private static Split Placed(Split split, int firstColumn, bool missingGoesLeft)
    {
        split.Column += firstColumn;
        if (missingGoesLeft)
            split.LeftBins.Add(BinnedColumn.MissingBin);
        return split;
    }

    private Dictionary<int, (double[] Edges, int Column)> AddNumericColumns(FeatureLayout layout, List<DerivedColumn> columns)
    {
        var numeric = new Dictionary<int, (double[] Edges, int Column)>();
        var thresholds =
            from tree in _trees.Where(TreeModels.HasSplits)
            from node in Enumerable.Range(0, tree.NumberOfNodes)
            where !tree.CategoricalSplitFlags[node]
            group (double)tree.NumericalSplitThresholds[node] by tree.NumericalSplitFeatureIndexes[node];
        foreach (IGrouping<int, double> slot in thresholds)
        {
            numeric[slot.Key] = ([.. slot.Distinct().Order()], columns.Count);
            foreach (double[] edges in numeric[slot.Key].Edges.Chunk(MostEdgesInColumn))
            {
                var scale = BinScale.Numeric(layout.Sources[0].NameOf(slot.Key), edges);
                columns.Add(new DerivedColumn(scale, layout.VariableOfSlot(slot.Key), [(0, slot.Key)], values => scale.BinOf(values[0])));
            }
        }
        return numeric;
    }

    private static DerivedColumn AnyOfColumn(FeatureLayout layout, int[] slots)
    {
        string listed = string.Join(", ", slots.Select(layout.Sources[0].NameOf));
        int variable = layout.VariableOfSlot(slots[0]);
        if (slots.Any(slot => layout.VariableOfSlot(slot) != variable))
        {
            throw new VarProException(
                $"The model splits on the slots {listed} at once, but they are separate features here. "
                    + "Leave KeepOneHotTogether on, or put them in one feature group."
            );
        }

        var scale = BinScale.Categorical(layout.Variables[variable].Name, [$"none of [{listed}]", $"among [{listed}]"]);
        return new DerivedColumn(scale, variable, [.. slots.Select(slot => (0, slot))], values =>
        {
            foreach (double value in values)
            {
                if (value > 0)
                    return 2;
            }
            return 1;
        });
    }
}
