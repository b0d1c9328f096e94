using Microsoft.ML;
using Microsoft.ML.Trainers.FastTree;
using VarPro.ML.Input;

namespace VarPro.ML.Trees;

/// <summary>
/// The trees of a user's model, over columns binned at the model's own thresholds so that every row reaches its true leaf.
/// </summary>
internal sealed class FittedModelRules
{
    private const int MostEdgesInColumn = 254;

    // Every tree is released for every class, so of many classes only the first trees are taken. They hold most of what was learned.
    private const int MostTreesOfClasses = 400;
    private const int FewestTreesOfAClass = 15;

    private readonly TreeEnsembleModelParameters[] _ensembles;
    private readonly (int Ensemble, int Round, RegressionTreeBase Tree)[] _trees;
    private readonly int _width;

    private FittedModelRules(TreeEnsembleModelParameters[] ensembles, int width)
    {
        (_ensembles, _width) = (ensembles, width);
        int most = ensembles.Length == 1 ? int.MaxValue : Math.Max(FewestTreesOfAClass, MostTreesOfClasses / ensembles.Length);
        _trees =
        [
            .. ensembles.SelectMany((each, at) => TreeModels.Trees(each).Take(most).Select((tree, round) => (at, round, tree)))
                .OrderBy(each => each.round),
        ];
        if (!_trees.Any(each => TreeModels.HasSplits(each.Tree)))
            throw new VarProException("The model has no splits, so it has no rules. Train it on more rows, or use VarProRules.Trees.");
    }

    /// <summary>A long ensemble's steps add up to those of our own boosting, and a short one's to a whole step.</summary>
    private double LearningRate => Math.Max(Boosting.LearningRate * Math.Min(1, Boosting.Rounds / Rounds), 1 / Rounds);

    private double Rounds => _trees[^1].Round + 1;

    /// <summary>Null if the model is not made of trees.</summary>
    public static FittedModelRules? Of(IPredictionTransformer<object> predictor, int width) =>
        TreeModels.EnsemblesOf(predictor, width) is [_, ..] ensembles ? new(ensembles, width) : null;

    /// <summary>Null if the trees split on a slot that is not of one variable.</summary>
    /// <param name="vector">The vector that the trees read.</param>
    /// <param name="variableOfSlot">Gives -1 for such a slot.</param>
    /// <param name="layout">The variables.</param>
    public BoundRules? Bind(SourceColumn vector, Func<int, int> variableOfSlot, FeatureLayout layout)
    {
        var columns = new List<DerivedColumn>();
        Dictionary<int, (double[] Edges, int Column)> numeric = AddNumericColumns(vector, variableOfSlot, columns);
        var categorical = new Dictionary<string, int>();
        var splitsOfTrees = new List<Split[]>();
        foreach ((_, _, RegressionTreeBase tree) in _trees)
        {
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
                        columns.Add(AnyOfColumn(vector, variableOfSlot, layout, slots));
                    (split.Column, split.LeftBins) = (categorical[key], BinSet.Range(1, 1));
                    continue;
                }
                (double[] edges, int column) = numeric[tree.NumericalSplitFeatureIndexes[node]];
                int edge = Array.BinarySearch(edges, tree.NumericalSplitThresholds[node]);
                (split.Column, split.LeftBins) = (column + edge / MostEdgesInColumn, BinSet.Range(1, edge % MostEdgesInColumn + 1));
            }
            splitsOfTrees.Add(splits);
        }
        RuleSet[] Build(BinnedTable table, CancellationToken cancellation)
        {
            HashSet<int> withGaps = [.. numeric.Keys.Where(slot => table.Columns[table.OwnColumns + numeric[slot].Column].MissingRows > 0)];
            HashSet<(int Tree, int Node)>[] goLeft =
                Array.ConvertAll(_ensembles, ensemble => MissingValueProbe.GoLeft(ensemble, _width, withGaps, cancellation));
            RuleTree TreeOf(Split[] splits, int tree)
            {
                bool GoesLeft(int node) => goLeft[_trees[tree].Ensemble].Contains((_trees[tree].Round, node));
                return new([.. splits.Select((split, node) => Placed(split, table.OwnColumns, GoesLeft(node)))], table.VariableOfColumn);
            }
            return [.. splitsOfTrees.Select(TreeOf)];
        }
        return columns.Exists(column => column.Variable < 0) ? null : new BoundRules(columns, Build, LearningRate);
    }

    private static Split Placed(Split split, int firstColumn, bool missingGoesLeft)
    {
        split.Column += firstColumn;
        if (missingGoesLeft)
            split.LeftBins.Add(BinnedColumn.MissingBin);
        return split;
    }

    private Dictionary<int, (double[] Edges, int Column)> AddNumericColumns(
        SourceColumn vector,
        Func<int, int> variableOfSlot,
        List<DerivedColumn> columns
    )
    {
        var numeric = new Dictionary<int, (double[] Edges, int Column)>();
        var thresholds =
            from tree in _trees.Select(each => each.Tree).Where(TreeModels.HasSplits)
            from node in Enumerable.Range(0, tree.NumberOfNodes)
            where !tree.CategoricalSplitFlags[node]
            group (double)tree.NumericalSplitThresholds[node] by tree.NumericalSplitFeatureIndexes[node];
        foreach (IGrouping<int, double> slot in thresholds)
        {
            numeric[slot.Key] = ([.. slot.Distinct().Order()], columns.Count);
            foreach (double[] edges in numeric[slot.Key].Edges.Chunk(MostEdgesInColumn))
            {
                var scale = BinScale.Numeric(vector.NameOf(slot.Key), edges);
                columns.Add(new DerivedColumn(scale, variableOfSlot(slot.Key), [(0, slot.Key)], values => scale.BinOf(values[0])));
            }
        }
        return numeric;
    }

    private static DerivedColumn AnyOfColumn(SourceColumn vector, Func<int, int> variableOfSlot, FeatureLayout layout, int[] slots)
    {
        string listed = string.Join(", ", slots.Select(vector.NameOf));
        int variable = variableOfSlot(slots[0]);
        if (slots.Any(slot => variableOfSlot(slot) != variable))
        {
            throw new VarProException(
                $"The model splits on the slots {listed} at once, but they are separate features here. "
                    + "Leave KeepOneHotTogether on, or put them in one feature group."
            );
        }

        var scale = BinScale.Categorical(variable < 0 ? "" : layout.Variables[variable].Name, [$"none of [{listed}]", $"among [{listed}]"]);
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
