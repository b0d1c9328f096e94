using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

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
    [MethodImpl(Jit.Hot)]
    private static float[][] ForManyOutputs(LinearTerm[] terms, double[] scales, float[][] outputs, Fold fold)
    {
        // Most words of a text are in one row alone. Those of a row act as a single term, of their joint length.
        int[] shared = Array.FindAll(Indices.Upto(terms.Length), term => terms[term].Entries > 1);
        var counts = new int[fold.Table.Rows];
        var ownSquares = new double[counts.Length];
        for (int term = 0; term < terms.Length; term++)
        {
            for (int entry = 0; entry < terms[term].Entries; entry++)
            {
                (int row, float value) = terms[term].EntryAt(entry);
                counts[row] += terms[term].Entries > 1 ? 1 : 0;
                ownSquares[row] += terms[term].Entries > 1 ? 0 : Math.Pow(scales[term] * value, 2);
            }
        }
        TermRow[] rows = Array.ConvertAll(counts, count => new TermRow(new int[count + 1], new float[count + 1]));
        for (int row = 0; row < rows.Length; row++)
            (rows[row].Terms[^1], rows[row].Values[^1]) = (shared.Length + row, (float)Math.Sqrt(ownSquares[row]));
        for (int place = shared.Length - 1; place >= 0; place--)
        {
            for (int entry = 0; entry < terms[shared[place]].Entries; entry++)
            {
                (int row, float value) = terms[shared[place]].EntryAt(entry);
                (rows[row].Terms[--counts[row]], rows[row].Values[counts[row]]) = (place, (float)scales[shared[place]] * value);
            }
        }
        T[] Growing<T>(T[] values) => Array.ConvertAll(fold.Growing, row => values[row]);
        TermRow[] heldOut = Array.ConvertAll(fold.HeldOut, row => rows[row]);
        int width = shared.Length + rows.Length;
        return SparseRidge.Predict(Growing(rows), Growing(fold.Table.Weights), [.. outputs.Select(Growing)], heldOut, width);
    }
}
