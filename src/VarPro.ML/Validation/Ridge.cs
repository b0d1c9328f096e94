using VarPro.ML.Data;
using VarPro.ML.Running;

namespace VarPro.ML.Validation;

/// <summary>
/// Ridge regression on the columns' trends, by conjugate gradients. Trees cannot gather hundreds of faint signals, such as
/// the words of a text, and would find them needless; a linear model can.
/// </summary>
internal static class Ridge
{
    private const int MostIterations = 8;

    public static SetJudge Judge(Folds folds, EliminationPath[] paths, float[][] outputs, FitContext context) =>
        new(Array.ConvertAll(paths, path => path.OrderByTrend), (fold, variables, _) =>
        {
            BinnedTable table = folds.Each[fold].Table;
            HashSet<int> columns = [.. variables.SelectMany(table.ColumnsOf)];
            return Predict(Array.FindAll(table.LinearTerms, term => columns.Contains(term.Column)), outputs, folds.Each[fold], context);
        });

    /// <summary>By output, the prediction for each held-out row.</summary>
    public static float[][] Predict(LinearTerm[] terms, float[][] outputs, Fold rows, FitContext context)
    {
        BinnedTable table = rows.Table;

        // The prior expects the terms to explain as much as the noise does. A rarely filled slot has a share to match.
        double[] scales = Array.ConvertAll(terms, term =>
            Math.Sqrt(Math.Min(1, 4.0 * table.Columns[term.Column].Bins.Length / table.Rows))
        );
        if (table.HasSparseColumns && outputs.Length > 2)
            return ForManyOutputs(terms, scales, outputs, rows);
        using VectorPool.Loan loan = table.Borrow();
        float[] weights = table.WeightsOf(rows.Growing, loan);
        float[] residuals = loan.Singles();
        float[] change = loan.Singles();
        double penalty = Kernels.Dot(scales, scales, scales.Length);
        return Array.ConvertAll(outputs, output =>
        {
            output.CopyTo(residuals, 0);
            Kernels.Centre(residuals, weights);
            var coefficients = new double[terms.Length];
            var direction = new double[terms.Length];
            var gradient = new double[terms.Length];
            double first = 0;
            double previous = double.PositiveInfinity;
            for (int iteration = 0; iteration < MostIterations; iteration++)
            {
                context.Checkpoint();
                float[] weighted = Kernels.Times(residuals, weights, product: change);
                for (int term = 0; term < terms.Length; term++)
                    gradient[term] = scales[term] * terms[term].Dot(weighted) - penalty * coefficients[term];
                double squares = Kernels.Dot(gradient, gradient, terms.Length);
                first = Math.Max(first, squares);
                if (!(squares > 1e-3 * first + 1e-6))
                    break;
                change.AsSpan().Clear();
                for (int term = 0; term < terms.Length; term++)
                {
                    direction[term] = gradient[term] + squares / previous * direction[term];
                    terms[term].AddTo(change, scales[term] * direction[term]);
                }
                Kernels.Centre(change, weights);
                double shrinking = penalty * Kernels.Dot(direction, direction, terms.Length);
                double step = squares / (Kernels.Squares(change, weights, rows.Growing) + shrinking);
                for (int term = 0; term < terms.Length; term++)
                    coefficients[term] += step * direction[term];
                Kernels.AddTo(residuals, change, -step);
                previous = squares;
            }
            return Array.ConvertAll(rows.HeldOut, row => output[row] - residuals[row]);
        });
    }

    /// <summary>Sparse entries cannot fill a vector's lanes, but the outputs can.</summary>
    private static float[][] ForManyOutputs(LinearTerm[] terms, double[] scales, float[][] outputs, Fold fold)
    {
        var counts = new int[fold.Table.Rows];
        Array.ForEach(terms, term => term.ForEachEntry((row, _) => counts[row]++));
        TermRow[] rows = Array.ConvertAll(counts, count => new TermRow(new int[count], new float[count]));
        for (int term = terms.Length - 1; term >= 0; term--)
        {
            terms[term].ForEachEntry((row, value) =>
            {
                int entry = --counts[row];
                (rows[row].Terms[entry], rows[row].Values[entry]) = (term, (float)scales[term] * value);
            });
        }
        T[] Growing<T>(T[] values) => Array.ConvertAll(fold.Growing, row => values[row]);
        TermRow[] heldOut = Array.ConvertAll(fold.HeldOut, row => rows[row]);
        return SparseRidge.Predict(Growing(rows), Growing(fold.Table.Weights), [.. outputs.Select(Growing)], heldOut, terms.Length);
    }
}
