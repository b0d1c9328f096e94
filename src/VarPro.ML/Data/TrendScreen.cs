using VarPro.ML.Running;

namespace VarPro.ML.Data;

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
        foreach (float[] vector in vectors)
        {
            Kernels.Times(vector, weights, weighted);
            Kernels.AddTo(weighted, weights, -Kernels.Sum(weighted) / Kernels.Sum(weights));
            double variance = Math.Max(Kernels.Dot(weighted, weighted), 1e-30);
            foreach (LinearTerm term in table.LinearTerms)
            {
                cancellation.ThrowIfCancellationRequested();
                double product = term.Dot(weighted);
                chiSquares[term.Column] += product * product / variance;
            }
        }
        return chiSquares;
    }
}
