using System.Runtime.CompilerServices;
using VarPro.ML.Data;
using VarPro.ML.Rules;
using VarPro.ML.Running;
using VarPro.ML.Trees;

namespace VarPro.ML.Validation;

/// <summary>The rows that a model learns from, those that it predicts, and its generator.</summary>
internal sealed record FoldRows(int[] Growing, int[] HeldOut, Rng Random);

/// <summary>One run of backward elimination.</summary>
/// <param name="Models">A model for each size, from all the variables down.</param>
/// <param name="Order">The variables, from the last to leave to the first.</param>
/// <param name="OrderByTrend">The variables, from the strongest trend to the weakest.</param>
/// <param name="Trends">By own column, the chi-square of its trend.</param>
internal sealed record EliminationPath(BoostedTrees[] Models, int[] Order, int[] OrderByTrend, double[] Trends);

/// <summary>Boosts trees, drops the variables that they gain least from, and boosts again. It reads no held-out label.</summary>
internal sealed class Elimination
{
    // Each step keeps this share of the variables, or the smaller share while they are many.
    private const double KeptShare = 0.65;
    private const double KeptShareOfMany = 0.4;
    private const int Many = 200;

    // A variable's worth is mostly its confirmed gain in the latest model. Earlier models steady it, and the fitted gain and
    // the trend order the variables that have little or none.
    private const double ShareOfEarlierWorth = 0.5;
    private const double ShareOfFittedGain = 0.1;
    private const double MostFromTrend = 10;

    // Enough to fit 99% of what a few columns show.
    private const int RoundsOfAlwaysKept = 20;

    private readonly WorkerPool _workers;
    private readonly float[][] _outputs;
    private readonly double[] _splitWeights;
    private readonly int[] _alwaysKept;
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
        Variables =
        [
            .. Enumerable
                .Range(0, workers.Table.Variables)
                .Where(variable => workers.Table.ColumnsOf(variable).Any(column => splitWeights[column] > 0)),
        ];
        _alwaysKept = [.. alwaysKept.Intersect(Variables)];
        Trends = LinearTerm.Of(workers.Table);
        _redundancy = new Redundancy(workers.Table, Trends);
        List<int> sizes = [Math.Max(1, Variables.Length)];
        while (sizes[^1] > 1)
            sizes.Add((int)Math.Min(sizes[^1] - 1, Math.Ceiling(sizes[^1] * (sizes[^1] > Many ? KeptShareOfMany : KeptShare) - 0.5)));
        Sizes = [.. sizes];
    }

    /// <summary>The numbers of variables that get a model, from all down to one.</summary>
    public int[] Sizes { get; }

    /// <summary>The variables that trees may split on.</summary>
    public int[] Variables { get; }

    public LinearTerm[] Trends { get; }

    /// <param name="rows">The rows.</param>
    /// <param name="ranking">By variable, a worth that fixes the order; null to rank again at each size.</param>
    /// <param name="workspace">The worker's buffers.</param>
    /// <param name="advance">Called after each model.</param>
    /// <param name="prior">By variable, a factor on its worth.</param>
    public EliminationPath Run(FoldRows rows, double[]? ranking, Workspace workspace, Action advance, double[]? prior = null)
    {
        BinnedTable table = _workers.Table;
        double[] trendOfColumn = TrendChiSquares(rows.Growing);
        double[] trend = table.SumByVariable(trendOfColumn);
        int[] order = [.. Variables];
        var worth = new double[table.Variables];
        var models = new BoostedTrees[Sizes.Length];
        for (int step = 0; step < Sizes.Length; step++)
        {
            int[] kept = order[..Math.Min(order.Length, Sizes[step])];
            BoostedTrees model = models[step] = Fit(rows, kept, trendOfColumn, workspace);
            AddWorth(model, worth);
            double[] scores = Array.ConvertAll(kept, variable =>
                ranking?[variable] ?? (worth[variable] + Math.Min(trend[variable], MostFromTrend)) * (prior?[variable] ?? 1)
            );
            if (ranking is null || prior is not null)
                _redundancy.Discount(kept, scores);
            Ranked(kept, scores).CopyTo(order, 0);
            advance();
        }
        return new EliminationPath(
            models,
            order,
            Ranked(Variables, Array.ConvertAll(Variables, variable => trend[variable])),
            trendOfColumn
        );
    }

    public BoostedTrees Fit(FoldRows rows, int[] variables, double[] trends, Workspace workspace) =>
        Boosting.Fit(
            rows.Growing,
            rows.HeldOut,
            _outputs,
            _alwaysKept.Length > 0 && variables.Length > _alwaysKept.Length
                ? new BoostingPlan(Sampler(variables, trends))
                {
                    FirstRounds = RoundsOfAlwaysKept,
                    FirstSampler = Sampler(_alwaysKept, trends),
                }
                : new BoostingPlan(Sampler(variables, trends)),
            rows.Random,
            _workers,
            workspace
        );

    private int[] Ranked(int[] variables, double[] scores)
    {
        int[] ranked = Array.ConvertAll(Indices.Descending(scores), place => variables[place]);
        return _alwaysKept.Length == 0 ? ranked : [.. ranked.Intersect(_alwaysKept).Union(ranked)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddWorth(BoostedTrees model, double[] worth)
    {
        for (int variable = 0; variable < worth.Length; variable++)
            worth[variable] *= ShareOfEarlierWorth;
        for (int tree = 0; tree < model.Trees.Length; tree++)
        {
            ReadOnlySpan<Split> splits = model.Trees[tree].Splits;
            for (int split = 0; split < splits.Length; split++)
            {
                worth[_workers.Table.VariableOfColumn[splits[split].Column]] +=
                    model.Gains[tree][split].Confirmed + ShareOfFittedGain * model.Gains[tree][split].Fitted;
            }
        }
    }

    /// <summary>Each column's squared z for a linear trend on the rows, summed over its terms and the outputs.</summary>
    private double[] TrendChiSquares(int[] rows)
    {
        BinnedTable table = _workers.Table;
        var chiSquares = new double[table.OwnColumns];
        var weights = new float[table.Rows];
        foreach (int row in rows)
            weights[row] = table.Weights[row];
        foreach (float[] output in _outputs)
        {
            float[] centred = [.. output];
            Kernels.Centre(centred, weights);
            centred = Kernels.Times(centred, weights);
            double variance = Math.Max(Kernels.Dot(centred, centred), 1e-30);
            foreach (LinearTerm term in Trends)
            {
                _workers.Context.Cancellation.ThrowIfCancellationRequested();
                chiSquares[term.Column] += Math.Pow(term.Dot(centred), 2) / variance;
            }
        }
        return chiSquares;
    }

    /// <summary>When a node can try only a small part of the columns, those with a trend are tried most often.</summary>
    private ColumnSampler Sampler(int[] variables, double[] trend)
    {
        var weights = new double[_splitWeights.Length];
        int[] columns = [.. variables.SelectMany(_workers.Table.ColumnsOf)];
        bool isTooWide = columns.Length > 3 * _workers.MostCandidates;
        foreach (int column in columns)
            weights[column] = _splitWeights[column] * (isTooWide ? ColumnSampler.WeightOfChiSquare(trend[column]) : 1);
        return new ColumnSampler(weights);
    }
}
