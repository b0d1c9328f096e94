using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Selection;

/// <summary>Section 4.1 of the paper: the out-of-bag error of a forest on each candidate set of top-ranked variables.</summary>
internal static class OutOfBagErrors
{
    private const int MostSets = 14;

    /// <param name="ranked">The variables that may be selected, best first.</param>
    /// <param name="target">The target.</param>
    /// <param name="workers">The table and the fit.</param>
    public static VarProErrorPoint[] Measure(int[] ranked, Target target, WorkerPool workers)
    {
        workers.Context.BeginStage("Validating cutoffs");
        BinnedTable table = workers.Table;
        (IForestModel model, Func<double[][], double[]> losses) = Scoring(target, table);
        // Small tables are cheap, and their errors need more trees to settle.
        var forest = new OutOfBagForest(model, trees: (table.Rows <= 500 ? 4 : 2) * RowSplits.FullRing, workers);
        int[] sizes = Sizes(ranked.Length);
        return
        [
            .. sizes.Select(
                (size, index) =>
                {
                    HashSet<int> kept = [.. ranked.Take(size)];
                    var sampler = new ColumnSampler(table.ShareAmongColumns(variable => kept.Contains(variable) ? 1 : 0));
                    VarProErrorPoint point = Summarise(size, losses(forest.Predict(sampler, reportProgress: false)), table);
                    workers.Context.Advance((index + 1.0) / sizes.Length);
                    return point;
                }
            ),
        ];
    }

    /// <summary>From the empty set to all, one at a time at first and then in equal ratios.</summary>
    private static int[] Sizes(int most)
    {
        var sizes = new List<int> { 0 };
        for (int left = MostSets - 1; sizes[^1] < most; left--)
        {
            sizes.Add(
                left == 1
                    ? most
                    : Math.Max(sizes[^1] + 1, (int)Math.Round(sizes[^1] * Math.Pow(most / Math.Max(1.0, sizes[^1]), 1.0 / left)))
            );
        }

        return [.. sizes];
    }

    private static (IForestModel, Func<double[][], double[]>) Scoring(Target target, BinnedTable table)
    {
        if (target.Survival is { } times)
        {
            var crps = new Crps(times);
            return (new SurvivalForest(times, crps.Grid.Length, (curve, point) => curve.Survival(crps.Grid[point])), crps.Losses);
        }
        // Standardised indicators divide each class's Brier score by its variance, which balances rare classes.
        float[][] outputs = target.PlainValues;
        return (new MeanForest(outputs, table.Weights), predictions => SquaredErrors(outputs, predictions));
    }

    private static double[] SquaredErrors(float[][] outputs, double[][] predictions)
    {
        var losses = new double[outputs[0].Length];
        for (int output = 0; output < outputs.Length; output++)
        {
            for (int row = 0; row < losses.Length; row++)
            {
                losses[row] +=
                    (outputs[output][row] - predictions[output][row]) * (outputs[output][row] - predictions[output][row]) / outputs.Length;
            }
        }
        return losses;
    }

    private static VarProErrorPoint Summarise(int size, double[] losses, BinnedTable table)
    {
        double mean = 0;
        for (int row = 0; row < losses.Length; row++)
            mean += table.Weights[row] * losses[row] / losses.Length;
        float[] deviations = [.. losses.Select((loss, row) => (float)(table.Weights[row] * (loss - mean)))];
        return new VarProErrorPoint(
            size,
            mean,
            Math.Sqrt(table.Units.VarianceOfSum(Indices.Upto(losses.Length), deviations)) / losses.Length
        );
    }
}
