using VarPro.ML.Data;
using VarPro.ML.Running;

namespace VarPro.ML.Inference;

/// <summary>Looks for products of two columns' trends in the residuals. It only proposes; the test allows for every pair.</summary>
internal static class PairScreen
{
    private const int MostPairs = 24;
    private const int FewestFactors = 12;
    private const long ValuesInScreen = 50_000_000;

    /// <param name="model">The model whose residuals are searched.</param>
    /// <param name="factors">The columns to multiply by every other, the likeliest first. As many are tried as are affordable.</param>
    /// <param name="terms">The columns' trends.</param>
    /// <param name="context">The fit.</param>
    public static (int First, int Second)[] Propose(AdditiveModel model, int[] factors, LinearTerm[] terms, FitContext context)
    {
        BinnedTable table = model.Response.Table;
        float[][] residuals = model.WeightedResiduals();
        long values = residuals.Length * terms.Sum(term => table.Columns[term.Column].Bins.Length + 50L) + 10L * table.Rows;
        int count = (int)Math.Min(factors.Length, Math.Max(Math.Min(FewestFactors, model.Variables().Length), ValuesInScreen / values));
        var found = new (double ChiSquare, int First, int Second)[count][];
        context.ForEach(
            count,
            (index, _) =>
            {
                var factor = new float[table.Rows];
                Basis basis = model.Response.Bases.Of(factors[index]);
                basis.AddTo(factor, basis.Size > 0 ? [1] : []);
                var chiSquares = new double[terms.Length];
                foreach (float[] residual in residuals)
                {
                    float[] product = Kernels.Times(residual, factor);
                    Kernels.AddTo(product, table.Weights, -Kernels.Sum(product) / table.Rows);
                    double variance = Math.Max(Kernels.Dot(product, product), 1e-30);
                    for (int term = 0; term < terms.Length; term++)
                        chiSquares[term] += Math.Pow(terms[term].Dot(product), 2) / variance;
                }
                found[index] = Array.ConvertAll(Indices.Top(chiSquares, MostPairs), term =>
                    (chiSquares[term], Math.Min(factors[index], terms[term].Column), Math.Max(factors[index], terms[term].Column))
                );
            },
            reportProgress: false
        );
        (double ChiSquare, int First, int Second)[] all = [.. found.SelectMany(some => some).Where(pair => pair.First != pair.Second)];
        return
        [
            .. Indices
                .Descending(Array.ConvertAll(all, pair => pair.ChiSquare))
                .Select(at => (all[at].First, all[at].Second))
                .Distinct()
                .Take(MostPairs),
        ];
    }
}
