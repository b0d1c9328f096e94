using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Evaluation;

/// <summary>One run of backward elimination.</summary>
/// <param name="Models">A model for each size, from all the variables down.</param>
/// <param name="Order">The variables, from the last to leave to the first.</param>
internal sealed record EliminationRun(BoostedTrees[] Models, int[] Order);

/// <summary>Boosts trees, drops the variables that they gain least from, and boosts again. It reads no held-out label.</summary>
internal sealed class Elimination(TreeLearner trees, FitContext context)
{
    // A step keeps this power of the number of variables, and at most half: 55,000, 6,199, 1,081, 267, 87, 36, 18, 9, 5, 3, 2, 1.
    private const double KeptPower = 0.8;

    private readonly WorkerPool _workers = trees.Workers(context);
    private readonly Redundancy _redundancy = new(trees.Folds.Table);

    /// <summary>The numbers of variables that get a model, from all down to one.</summary>
    public static int[] Sizes(int all)
    {
        List<int> sizes = [Math.Max(1, all)];
        while (sizes[^1] > 1)
            sizes.Add(Fewer(sizes[^1]));
        return [.. sizes];
    }

    /// <summary>A run on each fold's growing rows.</summary>
    public EliminationRun[] InFolds(int[] variables)
    {
        int[] sizes = Sizes(variables.Length);
        var runs = new EliminationRun[trees.Folds.Each.Length];
        int done = 0;
        void Advance() => context.Advance(Interlocked.Increment(ref done) / ((double)runs.Length * sizes.Length));
        void InFold(int fold, Workspace workspace) =>
            runs[fold] = Run(trees.Folds.Each[fold], variables, sizes, trees.Trends[fold], workspace, Advance);
        _workers.ForEach(runs.Length, InFold, reportProgress: false);
        return runs;
    }

    private static int Fewer(int size) => Math.Min((size + 1) / 2, (int)Math.Round(Math.Pow(size, KeptPower)));

    private EliminationRun Run(Fold fold, int[] variables, int[] sizes, double[] trends, Workspace workspace, Action afterModel)
    {
        workspace = workspace.On(fold.Table);
        double[] trendOf = fold.Table.SumByVariable(trends);
        int[] order = [.. variables];
        var models = new BoostedTrees[sizes.Length];
        for (int step = 0; step < sizes.Length; step++)
        {
            int[] kept = order[..Math.Min(order.Length, sizes[step])];
            models[step] = trees.Fit(fold, kept, trends, _workers, workspace);
            RankedBy(models[step], kept, trendOf).CopyTo(order, 0);
            afterModel();
        }
        return new EliminationRun(models, order);
    }

    /// <summary>Ranks by confirmed gain, after those that are always kept. The trend's z orders the variables that gain little.</summary>
    private int[] RankedBy(BoostedTrees model, int[] variables, double[] trendOf)
    {
        Dictionary<int, double> gains = SplitGains.ConfirmedGains(model, _workers.Table);
        double[] scores = Array.ConvertAll(variables, variable => gains.GetValueOrDefault(variable) + Math.Sqrt(trendOf[variable]));
        if (Fewer(variables.Length) <= Redundancy.SmallSet)
            _redundancy.Discount(variables, scores);
        int[] order = Array.ConvertAll(Indices.Descending(scores), place => variables[place]);
        return trees.AlwaysKept.Length == 0 ? order : [.. order.Intersect(trees.AlwaysKept).Union(order)];
    }
}
