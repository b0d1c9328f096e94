using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>Rule sets to boost in turn.</summary>
/// <param name="Fold">The fold that they belong to.</param>
/// <param name="Table">The table as that fold sees it.</param>
/// <param name="Rules">The rule sets.</param>
/// <param name="LearningRate">The part of each step that is taken.</param>
/// <param name="Growing">The rows that give the steps.</param>
/// <param name="HeldOut">The rows on which to measure what the steps explain.</param>
internal sealed record Ensemble(int Fold, BinnedTable Table, RuleSet[] Rules, double LearningRate, int[] Growing, int[] HeldOut)
{
    /// <summary>What the steps explain of the outputs before this one is not counted.</summary>
    public int FirstCountedOutput { get; init; }
}

/// <summary>Fits an ensemble's rules to the labels, each with and without the release of every variable that it mentions.</summary>
internal sealed class BoostedRelease
{
    private readonly Ensemble _ensemble;
    private readonly Workspace _workspace;
    private readonly BinnedTable _table;
    private readonly Booster _booster;
    private readonly float[][] _residuals;
    private readonly int[] _placeOfColumn;
    private readonly int[] _featureOf;
    private readonly double[] _explained;

    // The weighted squares of the growing rows' residuals.
    private double _squares;

    private BoostedRelease(Ensemble ensemble, float[][] outputs, Workspace workspace, int[] placeOfColumn, int[] featureOf, int features)
    {
        _ensemble = ensemble;
        _workspace = workspace;
        _table = workspace.Table;
        _booster = new Booster(outputs, ensemble.Growing, ensemble.HeldOut, ensemble.LearningRate, workspace);
        _residuals = _booster.Residuals;
        _placeOfColumn = placeOfColumn;
        _featureOf = featureOf;
        _explained = new double[features];
        _squares = outputs.Sum(output => Kernels.Squares(output, _table.Weights, ensemble.Growing));
    }

    /// <param name="ensembles">The ensembles.</param>
    /// <param name="splits">Their folds.</param>
    /// <param name="outputs">The outputs.</param>
    /// <param name="workers">The table and the fit.</param>
    /// <param name="variables">The model's features; null for the variables that the rules mention.</param>
    /// <param name="alsoRead">Columns that the model must read, whether or not its rules do.</param>
    public static ReleasedModel Fit(
        Ensemble[] ensembles,
        RowSplits splits,
        float[][] outputs,
        WorkerPool workers,
        int[]? variables = null,
        int[]? alsoRead = null
    )
    {
        HashSet<int> read = [.. alsoRead ?? []];
        HashSet<int> mentioned = [];
        foreach (RuleSet rules in ensembles.SelectMany(ensemble => ensemble.Rules))
        {
            foreach (Split split in rules.Splits)
                read.Add(split.Column);
            Array.ForEach(rules.PairVariable, variable => mentioned.Add(variable));
        }
        int[] columns = [.. read.Order()];
        variables ??= [.. mentioned.Order()];
        int[] placeOfColumn = Indices.PlacesOf(columns, workers.Table.Columns.Length);
        int[] featureOf = Indices.PlacesOf(variables, workers.Table.Variables);

        var trees = new ReleasedTree[ensembles.Length][];
        var explained = new double[ensembles.Length][];
        workers.ForEach(ensembles.Length, (index, workspace) =>
        {
            workspace = workspace.On(ensembles[index].Table);
            var release = new BoostedRelease(ensembles[index], outputs, workspace, placeOfColumn, featureOf, variables.Length);
            trees[index] = Array.ConvertAll(ensembles[index].Rules, rules =>
            {
                workers.Context.Checkpoint();
                return release.Round(rules);
            });
            explained[index] = release._explained;
        });
        return new ReleasedModel(variables, columns, splits, ensembles, trees, explained);
    }

    private ReleasedTree Round(RuleSet rules)
    {
        _workspace.Sums.Compute(rules, _ensemble.Growing, _residuals);
        double noiseShare = NoiseShare(rules);
        ReleasedTree tree = Laid(rules, _booster.Steps(rules, noiseShare));
        WriteEffects(tree, noiseShare);
        _booster.Take(rules, tree.Values, before: (leaf, rows) => Credit(tree, leaf, rows));
        return tree;
    }

    /// <summary>The rules as a tree with no effects yet. A leaf that is no rule has no pairs.</summary>
    private ReleasedTree Laid(RuleSet rules, float[] steps)
    {
        ReadOnlySpan<Split> splits = rules.Splits;
        var tree = new ReleasedTree(
            new int[splits.Length],
            new ulong[BinSet.Words * splits.Length],
            new int[2 * splits.Length],
            steps,
            rules.Rules > splits.Length ? rules.PairStart : [.. rules.PairStart, rules.PairStart[^1]],
            Array.ConvertAll(rules.PairVariable, variable => _featureOf[variable]),
            new float[rules.PairVariable.Length * _residuals.Length]
        );
        for (int node = 0; node < splits.Length; node++)
        {
            tree.Columns[node] = _placeOfColumn[splits[node].Column];
            tree.Children[2 * node] = splits[node].Right;
            tree.Children[2 * node + 1] = splits[node].Left;
            for (int word = 0; word < BinSet.Words; word++)
                tree.LeftBins[BinSet.Words * node + word] = splits[node].LeftBins.Word(word);
        }
        return tree;
    }

    /// <summary>A step and its release are shrunk alike, or a small region would differ from a large one with the same mean.</summary>
    [MethodImpl(Jit.Hot)]
    private void WriteEffects(ReleasedTree tree, double noiseShare)
    {
        ReleaseSums sums = _workspace.Sums;
        int outputs = _residuals.Length;
        for (int leaf = 0; leaf <= tree.Columns.Length; leaf++)
        {
            double weight = sums.Weight(leaf);
            for (int output = 0; output < outputs && weight > 0; output++)
            {
                (double step, double taken) = (tree.Values[leaf * outputs + output], _booster.Taken(weight, noiseShare));
                _squares -= step * (2 * sums.Sum(leaf, output) - step * weight);
                for (int pair = tree.PairStart[leaf]; pair < tree.PairStart[leaf + 1]; pair++)
                    tree.Effects[pair * outputs + output] = (float)(taken * sums.Difference(leaf, pair, output));
            }
        }
    }

    /// <summary>
    /// The share of the residuals' squares that the leaves do not explain. Shrinkage is scaled by it: where there is little noise, a
    /// small leaf would lag behind, and the later rules that mend the lag would credit the feature that happened to cut it off.
    /// </summary>
    private double NoiseShare(RuleSet rules)
    {
        ReleaseSums sums = _workspace.Sums;
        double explained = 0;
        for (int leaf = 0; leaf < rules.Leaves; leaf++)
        {
            for (int output = 0; output < _residuals.Length && sums.Weight(leaf) > 0; output++)
                explained += sums.Sum(leaf, output) * sums.Sum(leaf, output) / sums.Weight(leaf);
        }
        return Math.Clamp(1 - explained / Math.Max(_squares, 1e-30), 0, 1);
    }

    /// <summary>Deals the fall in squared error that a leaf's step gives some rows to its features, by their squared effects.</summary>
    [MethodImpl(Jit.Hot)]
    private void Credit(ReleasedTree tree, int leaf, ReadOnlySpan<int> rows)
    {
        int outputs = _residuals.Length;
        for (int output = _ensemble.FirstCountedOutput; output < outputs; output++)
        {
            float step = tree.Values[leaf * outputs + output];
            (double weight, double sum) = MeanForest.Totals(rows, _residuals[output], _table.Weights);
            double fall = step * (2 * sum - step * weight);
            double squares = 0;
            for (int pair = tree.PairStart[leaf]; pair < tree.PairStart[leaf + 1]; pair++)
                squares += Square(tree.Effects[pair * outputs + output]);
            for (int pair = tree.PairStart[leaf]; pair < tree.PairStart[leaf + 1] && squares > 0; pair++)
                _explained[tree.PairFeature[pair]] += fall * Square(tree.Effects[pair * outputs + output]) / squares;
        }

        static double Square(double value) => value * value;
    }
}
