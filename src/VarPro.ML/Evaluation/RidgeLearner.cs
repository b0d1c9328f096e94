using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>
/// Ridge regression on the columns' trends. Trees cannot gather hundreds of faint signals, such as
/// the words of a text, and would find them needless; a linear model can.
/// </summary>
internal sealed class RidgeLearner(Folds folds, Func<int, bool> mayUse) : ILearner
{
    public Predictions[] Predict(int[][] sets, FitContext context) =>
        context.Map(Indices.Upto(sets.Length), index =>
        {
            Fold fold = folds.Each[index];
            HashSet<int> columns = [.. sets[index].Where(mayUse).SelectMany(fold.Table.ColumnsOf)];
            LinearTerm[] terms = Array.FindAll(fold.Table.LinearTerms, term => columns.Contains(term.Column));
            return Predictions.Of(Predict(terms, folds.Target.Observed, fold, context), folds.Target);
        });

    /// <summary>By output, the prediction for each held-out row.</summary>
    private static float[][] Predict(LinearTerm[] terms, float[][] outputs, Fold rows, FitContext context)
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
        float[] fitted = loan.Singles();
        void Fit(float[] coefficients)
        {
            context.Checkpoint();
            Array.Clear(fitted);
            for (int term = 0; term < terms.Length; term++)
                terms[term].AddTo(fitted, scales[term] * coefficients[term]);
            Kernels.Centre(fitted, weights);
        }
        void AddProducts(float[] sums)
        {
            Kernels.Times(fitted, weights, product: fitted);
            for (int term = 0; term < terms.Length; term++)
                sums[term] += (float)(scales[term] * terms[term].Dot(fitted));
        }
        double penalty = Kernels.Dot(scales, scales, scales.Length);
        return Array.ConvertAll(outputs, output =>
        {
            output.CopyTo(fitted, 0);
            Kernels.Centre(fitted, weights);
            var gradient = new float[terms.Length];
            AddProducts(gradient);
            Fit(ConjugateGradients.Solve(gradient, penalty, (direction, sums) =>
            {
                Fit(direction);
                AddProducts(sums);
            }));
            float mean = (float)(Kernels.Dot(output, weights) / Kernels.Sum(weights));
            return Array.ConvertAll(rows.HeldOut, row => mean + fitted[row]);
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
        return SparseRidge.Predict(rows, shared.Length + rows.Length, outputs, fold);
    }
}
