using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>
/// The lasso, down to the penalty of least five-fold cross-validated error. Coefficients are averaged over the penalties on the way, as
/// the terms that enter last are mostly chance.
/// </summary>
internal static class CrossValidatedLasso
{
    private const int Folds = 5,
        MostSteps = 16;
    private const double PenaltyRatio = 0.7;

    /// <summary>Standardised coefficients, one per term, and the share of the response's variance that is left on held-out rows.</summary>
    public static (double[] Coefficients, double Unexplained) Fit(
        BinnedTable table,
        LinearTerm[] terms,
        float[] response,
        FitContext context,
        Action<double>? advance = null
    )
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
        var sums = new double[terms.Length];
        double leastError = double.MaxValue;
        double errorOfNone = 0;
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
            errorOfNone = step == 0 ? error : errorOfNone;
            sinceBest++;
            sums = [.. sums.Zip(paths[folds].Coefficients(), (sum, coefficient) => sum + coefficient)];
            if (error < leastError)
                (leastError, best, sinceBest) = (error, Array.ConvertAll(sums, sum => sum / (step + 1)), 0);
            if (Array.Exists(paths, path => path.IsFull))
                break;
            advance?.Invoke((step + 1.0) / MostSteps);
        }
        return (best, errorOfNone > 0 ? leastError / errorOfNone : 1);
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
