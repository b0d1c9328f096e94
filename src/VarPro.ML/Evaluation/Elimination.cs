using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Evaluation;

/// <summary>One run of backward elimination.</summary>
/// <param name="Models">A model for each size, from all the variables down.</param>
/// <param name="Order">The variables, from the last to leave to the first.</param>
/// <param name="OrderByTrend">The variables, from the strongest trend to the weakest.</param>
/// <param name="Trends">By own column, the chi-square of its trend.</param>
internal sealed record EliminationPath(BoostedTrees[] Models, int[] Order, int[] OrderByTrend, double[] Trends);

/// <summary>Boosts trees, drops the variables that they gain least from, and boosts again. It reads no held-out label.</summary>
internal sealed class Elimination
{
    // A step keeps this power of the number of variables, and at most half: 55,000, 6,199, 1,081, 267, 87, 36, 18, 9, 5, 3, 2, 1.
    private const double KeptPower = 0.8;

    private readonly WorkerPool _workers;
    private readonly float[][] _outputs;
    private readonly double[] _splitWeights;
    private readonly Redundancy _redundancy;

    /// <param name="workers">The table and the fit.</param>
    /// <param name="outputs">The outputs.</param>
    /// <param name="splitWeights">By own column, how often a node tries it.</param>
    /// <param name="alwaysKept">The variables that every model fits first, and that leave last.</param>
    public Elimination(WorkerPool workers, float[][] outputs, double[] splitWeights, int[] alwaysKept)
    {
        _workers = workers;
        _outputs = outputs;
        _splitWeights = splitWeights;
        bool CanSplit(int variable) => Array.Exists(workers.Table.ColumnsOf(variable), column => splitWeights[column] > 0);
        Variables = Array.FindAll(Indices.Upto(workers.Table.Variables), CanSplit);
        AlwaysKept = [.. alwaysKept.Where(CanSplit)];
        _redundancy = new Redundancy(workers.Table);
        List<int> sizes = [Math.Max(1, Variables.Length)];
        while (sizes[^1] > 1)
            sizes.Add(Fewer(sizes[^1]));
        Sizes = [.. sizes];
    }

    /// <summary>The numbers of variables that get a model, from all down to one.</summary>
    public int[] Sizes { get; }

    /// <summary>The variables that trees may split on.</summary>
    public int[] Variables { get; }

    public int[] AlwaysKept { get; }

    /// <param name="fold">The rows.</param>
    /// <param name="ranking">By variable, a score that fixes the order; null to rank again at each size.</param>
    /// <param name="workspace">The worker's buffers.</param>
    /// <param name="advance">Called after each model.</param>
    public EliminationPath Run(Fold fold, double[]? ranking, Workspace workspace, Action advance)
    {
        workspace = workspace.On(fold.Table);
        double[] trends = Trends(fold);
        double[] trendOf = fold.Table.SumByVariable(trends);
        int[] order = ranking is null ? [.. Variables] : OrderBy(ranking);
        var models = new BoostedTrees[Sizes.Length];
        for (int step = 0; step < Sizes.Length; step++)
        {
            int[] kept = order[..Math.Min(order.Length, Sizes[step])];
            models[step] = Fit(fold, kept, trends, workspace);
            if (ranking is null)
                RankedBy(models[step], kept, trendOf).CopyTo(order, 0);
            advance();
        }
        return new EliminationPath(models, order, OrderBy(trendOf), trends);
    }

    /// <summary>The order of prediction: that of some scores, with the best of those that are kept eliminated on all rows.</summary>
    public int[] OrderOfPrediction(double[] scores, int[] kept, Folds folds, EliminationPath[] paths)
    {
        FitContext context = _workers.Context;
        context.BeginStage("Ordering features for prediction");
        var everything = new Fold(_workers.Table, folds.Training, [], context.Random(RandomStream.Elimination, -1));
        double[] trends = Array.ConvertAll(Indices.Upto(_workers.Table.OwnColumns), column => paths.Average(path => path.Trends[column]));
        double[] trendOf = _workers.Table.SumByVariable(trends);
        int[] usable = Array.FindAll(Indices.Descending(scores), variable => _workers.Table.ColumnsOf(variable).Length > 0);
        int[] leading = [.. usable.Intersect(kept).Intersect(Variables).Take(2 * Redundancy.SmallSet)];
        int[] order = [.. leading.Union(usable.Intersect(kept)).Union(usable)];
        for (int size = leading.Length; size > 1; size = Fewer(size))
        {
            context.Checkpoint();
            BoostedTrees model = Fit(everything, order[..size], trends, _workers.WorkspaceOf(0));
            RankedBy(model, order[..size], trendOf).CopyTo(order, 0);
        }
        return order;
    }

    public SetJudge Judge(Folds folds, EliminationPath[] paths) =>
        new(Array.ConvertAll(paths, path => path.Order), (fold, variables, workspace) =>
            Fit(folds.Each[fold], variables, paths[fold].Trends, workspace).Predictions
        );

    /// <summary>By own column, the chi-square of its trend on the fold's growing rows.</summary>
    public double[] Trends(Fold fold)
    {
        using VectorPool.Loan loan = fold.Table.Borrow();
        return TrendScreen.ChiSquares(fold.Table, _outputs, fold.Table.WeightsOf(fold.Growing, loan), _workers.Context.Cancellation);
    }

    public BoostedTrees Fit(Fold fold, int[] variables, double[] trends, Workspace workspace) =>
        Boosting.Fit(fold.Growing, fold.HeldOut, _outputs, Plan(variables, trends), fold.Random, _workers, workspace.On(fold.Table));

    private static int Fewer(int size) => Math.Min((size + 1) / 2, (int)Math.Round(Math.Pow(size, KeptPower)));

    private BoostingPlan Plan(int[] variables, double[] trends)
    {
        var plan = new BoostingPlan(Sampler(variables, trends));
        return AlwaysKept.Length == 0 || variables.Length <= AlwaysKept.Length
            ? plan
            : plan with { FirstRounds = Boosting.Rounds / 2, FirstSampler = Sampler(AlwaysKept, trends) };
    }

    /// <summary>Ranks by confirmed gain. The trend's z orders the variables that gain little or nothing.</summary>
    private int[] RankedBy(BoostedTrees model, int[] variables, double[] trendOf)
    {
        Dictionary<int, double> gains = PathSummary.ConfirmedGains(model, _workers.Table);
        double[] scores = Array.ConvertAll(variables, variable => gains.GetValueOrDefault(variable) + Math.Sqrt(trendOf[variable]));
        if (Fewer(variables.Length) <= Redundancy.SmallSet)
            _redundancy.Discount(variables, scores);
        return Ranked(variables, scores);
    }

    private int[] OrderBy(double[] scores) => Ranked(Variables, Array.ConvertAll(Variables, variable => scores[variable]));

    private int[] Ranked(int[] variables, double[] scores)
    {
        int[] order = Array.ConvertAll(Indices.Descending(scores), place => variables[place]);
        return AlwaysKept.Length == 0 ? order : [.. order.Intersect(AlwaysKept).Union(order)];
    }

    /// <summary>When a node can try only a small part of the columns, those with a trend are tried most often.</summary>
    private ColumnSampler Sampler(int[] variables, double[] trends)
    {
        int[] columns = [.. variables.Order().SelectMany(_workers.Table.ColumnsOf)];
        bool isTooWide = columns.Length * Boosting.ShareOfColumns > _workers.MostCandidates;
        double Favour(int column) => isTooWide ? ColumnSampler.WeightOfChiSquare(trends[column]) : 1;
        return new ColumnSampler(columns, Array.ConvertAll(columns, column => _splitWeights[column] * Favour(column)));
    }
}
