using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>The quick look at every column: how well its linear terms go with some vectors.</summary>
internal static class TrendScreen
{
    /// <summary>By own column, the squared z of its trend, summed over its terms and the vectors.</summary>
    /// <param name="table">The table.</param>
    /// <param name="vectors">Values by row.</param>
    /// <param name="weights">By row; zero leaves it out.</param>
    /// <param name="cancellation">Checked between terms.</param>
    public static double[] ChiSquares(BinnedTable table, IEnumerable<float[]> vectors, float[] weights, CancellationToken cancellation)
    {
        var chiSquares = new double[table.OwnColumns];
        using VectorPool.Loan loan = table.Borrow();
        float[] weighted = loan.Singles();
        ILookup<bool, LinearTerm> bySparseness = table.LinearTerms.ToLookup(term => term.IsSparse);
        foreach (float[][] some in vectors.Chunk(Kernels.Lanes))
        {
            var byRow = new float[table.HasSparseColumns ? table.Rows * Kernels.Lanes : 0];
            for (int lane = 0; lane < some.Length; lane++)
            {
                Kernels.Times(some[lane], weights, weighted);
                Kernels.AddTo(weighted, weights, -Kernels.Sum(weighted) / Kernels.Sum(weights));
                double variance = Math.Max(Kernels.Dot(weighted, weighted), 1e-30);
                foreach (LinearTerm term in bySparseness[false])
                {
                    cancellation.ThrowIfCancellationRequested();
                    double product = term.Dot(weighted);
                    chiSquares[term.Column] += product * product / variance;
                }
                for (int row = 0; row < byRow.Length / Kernels.Lanes; row++)
                    byRow[row * Kernels.Lanes + lane] = (float)(weighted[row] / Math.Sqrt(variance));
            }
            foreach (LinearTerm term in bySparseness[true])
            {
                cancellation.ThrowIfCancellationRequested();
                chiSquares[term.Column] += OfSparse(term, byRow);
            }
        }
        return chiSquares;
    }

    /// <summary>Sparse entries cannot fill a vector's lanes, but eight vectors of unit length can.</summary>
    [MethodImpl(Jit.Hot)]
    private static double OfSparse(LinearTerm term, float[] byRow)
    {
        Vector256<float> products = default;
        for (int entry = 0; entry < term.Entries; entry++)
        {
            (int row, float value) = term.EntryAt(entry);
            products += Vector256.Create(byRow, row * Kernels.Lanes) * value;
        }
        double sum = 0;
        for (int lane = 0; lane < Kernels.Lanes; lane++)
            sum += products[lane] * products[lane];
        return sum;
    }
}
