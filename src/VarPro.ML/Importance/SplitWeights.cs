using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>How often each of the table's own columns is tried at a node.</summary>
internal static class SplitWeights
{
    /// <summary>About as many columns as can all have a place in most branches of a tree.</summary>
    public const int Focus = 4;

    private const int ShallowTrees = 300;
    private const double Floor = 0.02;

    // A column that is split on less than this times as often as the median one is taken to be noise.
    private const double NoiseSplits = 1.15;

    /// <summary>The user's weights by name, or else equal ones.</summary>
    public static double[] Given(IReadOnlyDictionary<string, double>? given, InputVariable[] variables, BinnedTable table) =>
        given is null
            ? [.. Enumerable.Repeat(1.0, table.OwnColumns)]
            : Scaled(table.ShareAmongColumns(variable => given.GetValueOrDefault(variables[variable].Name)));

    /// <summary>Section 4 of the paper: the lasso's standardised coefficients, added to the split frequencies of shallow trees.</summary>
    /// <param name="outputs">The outputs.</param>
    /// <param name="marginal">By variable, -log p for its going with the target. It narrows a very wide table.</param>
    /// <param name="workers">The table and the fit.</param>
    public static double[] FromLassoAndTrees(float[][] outputs, double[] marginal, WorkerPool workers)
    {
        BinnedTable table = workers.Table;
        double[] alone = Array.ConvertAll(table.VariableOfColumn[..table.OwnColumns], variable => marginal[variable]);
        var lasso = LassoGuide.Fit(outputs, marginal, table, workers.Context);
        double[] counts = SplitCounts(outputs, alone, workers);
        double typical = NoiseSplits * Indices.Median(counts);
        counts = Scaled(Array.ConvertAll(counts, count => Math.Max(0, count - typical)));

        // On few rows trees split mostly by chance, so they count only for what the lasso cannot explain.
        double ofTrees = table.HasFewRows ? lasso.Unexplained : 1;
        return [.. Scaled(lasso.Coefficients).Zip(counts, (coefficient, count) => coefficient + ofTrees * count)];
    }

    /// <summary>A weight below those of the leading few is lowered by the square of its ratio to the last of them.</summary>
    public static double[] Tapered(double[] weights)
    {
        double least = weights[Indices.Top(weights, Focus)[^1]];
        return WithFloor(Array.ConvertAll(weights, weight => weight < least ? weight * Math.Pow(weight / least, 2) : weight));
    }

    public static double[] OnlyTop(double[] weights, int count)
    {
        var kept = new double[weights.Length];
        Array.ForEach(Indices.Top(weights, count), column => kept[column] = weights[column]);
        return WithFloor(kept);
    }

    /// <summary>Every column keeps a small chance, so that guidance alone never rules one out.</summary>
    public static double[] WithFloor(double[] weights)
    {
        double floor = Math.Max(Floor * weights.Average(), 1e-12);
        return Array.ConvertAll(weights, weight => weight + floor);
    }

    public static void CheckNames(IReadOnlyDictionary<string, double>? given, InputVariable[] variables)
    {
        HashSet<string> names = given is null ? [] : [.. variables.Select(variable => variable.Name)];
        foreach (string name in given?.Keys.Where(name => !names.Contains(name)) ?? [])
            throw new VarProException($"There is a split weight for '{name}', which is not a feature. {NameHints.For(name, names)}");
    }

    private static double[] SplitCounts(float[][] outputs, double[] alone, WorkerPool workers)
    {
        workers.Context.BeginStage("Guiding: shallow forest");
        int columns = workers.Table.OwnColumns;
        int[] allRows = Indices.Upto(workers.Table.Rows);

        // Few candidates give a redundant column its turn, which a third of a wide table would not.
        int candidates = workers.Candidates(Math.Min(columns / 3.0, Math.Max(12, columns / 12.0)));
        var shape = new TreeShape(MaxDepth: 4, MinRowsToSplit: 4, workers.MinLeaf(5), candidates);
        var sampler = new ColumnSampler(
            Array.ConvertAll(alone, negLogP => columns > 2 * workers.MostCandidates ? ColumnSampler.WeightOfChiSquare(2 * negLogP) : 1)
        );
        var trees = new RuleTree[ShallowTrees];
        workers.ForEach(trees.Length, (index, workspace) =>
        {
            Rng random = workers.Context.Random(RandomStream.GuidanceSplits, index);
            int wanted = Math.Min((int)((1 - RowSplits.HeldOutShare) * allRows.Length), WorkerPool.MostRowsInTree);
            trees[index] = workspace.Grower.Grow(random.Thin(allRows, wanted, workspace.Sample), outputs, shape, sampler, ref random);
        });

        var counts = new double[columns];
        foreach (RuleTree tree in trees)
        {
            foreach (Split split in tree.Splits)
                counts[split.Column]++;
        }
        return counts;
    }

    private static double[] Scaled(double[] values) =>
        values.Max() is > 0 and var largest ? Array.ConvertAll(values, value => value / largest) : values;
}
