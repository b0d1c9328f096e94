using System.Runtime.CompilerServices;
using VarPro.ML.Data;
using VarPro.ML.Running;

namespace VarPro.ML.Guidance;

/// <summary>The lasso at the penalty of least five-fold cross-validated error.</summary>
internal static class CrossValidatedLasso
{
    private const int Folds = 5,
        MostSteps = 16;
    private const double PenaltyRatio = 0.7;

    /// <summary>Standardised coefficients, one per term.</summary>
    public static double[] Fit(BinnedTable table, LinearTerm[] terms, float[] response, FitContext context, Action<double>? advance = null)
    {
        int folds = Math.Min(Folds, table.Units.Count);
        var splits = RowSplits.Folds(table.Units, folds, repeats: 1, context);
        int[] rows = Indices.Upto(table.Rows);
        var training = new float[folds + 1][];
        var paths = new LassoPath[folds + 1];
        // The last path leaves no fold out: it is the fit on all rows.
        context.ForEach(
            folds + 1,
            (fold, _) =>
            {
                training[fold] = table.WeightsOf(Array.FindAll(rows, row => fold == folds || !splits.IsHeldOut(fold, row)));
                paths[fold] = new LassoPath(terms, response, training[fold], context.Cancellation);
            },
            reportProgress: false
        );

        double penalty = paths[folds].LargestGradient();
        double[] best = paths[folds].Coefficients(),
            errors = new double[folds + 1];
        double leastError = double.MaxValue;
        for (int step = 0, sinceBest = 0; step < MostSteps && sinceBest < 2 && penalty > 0; step++, penalty *= PenaltyRatio)
        {
            context.ForEach(
                folds + 1,
                (fold, _) =>
                {
                    if (step > 0)
                        paths[fold].Solve(penalty);
                    errors[fold] = HeldOutError(table.Weights, training[fold], paths[fold].Residual);
                },
                reportProgress: false
            );
            double error = errors.Sum();
            sinceBest++;
            if (error < leastError)
                (leastError, best, sinceBest) = (error, paths[folds].Coefficients(), 0);
            if (Array.Exists(paths, path => path.IsFull))
                break;
            advance?.Invoke((step + 1.0) / MostSteps);
        }
        return best;
    }

    [MethodImpl(Jit.Hot)]
    private static double HeldOutError(float[] weights, float[] training, float[] residual)
    {
        double error = 0;
        for (int row = 0; row < residual.Length; row++)
            error += (weights[row] - training[row]) * residual[row] * residual[row];
        return error;
    }
}
