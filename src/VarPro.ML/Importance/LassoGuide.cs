using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>What a lasso of each output says of a table's columns.</summary>
/// <param name="Coefficients">By own column, the root sum of squares of its coefficients, over its terms and the outputs.</param>
/// <param name="Unexplained">The share of the outputs' variance that is left on held-out rows.</param>
internal sealed record LassoGuide(double[] Coefficients, double Unexplained)
{
    private const int MostOutputs = 12;
    private const int MostTerms = 2000;

    /// <param name="outputs">The outputs.</param>
    /// <param name="marginal">By variable, -log p for its going with the target. It narrows a very wide table.</param>
    /// <param name="table">The table.</param>
    /// <param name="context">The fit.</param>
    public static LassoGuide Fit(float[][] outputs, double[] marginal, BinnedTable table, FitContext context)
    {
        context.BeginStage("Guiding: lasso");
        double[] alone = Array.ConvertAll(table.LinearTerms, term => marginal[table.VariableOfColumn[term.Column]]);
        LinearTerm[] terms = [.. Indices.Top(alone, MostTerms).Order().Select(term => table.LinearTerms[term])];

        // Among many near copies and few rows, the spacing of the values is what tells a cause from its copies.
        terms = table.HasFewRows ? Array.ConvertAll(terms, term => term.OnValues()) : terms;
        var squares = new double[table.OwnColumns];
        int count = terms.Length == 0 ? 0 : Math.Min(outputs.Length, MostOutputs);
        double explained = 0;
        for (int done = 0; done < count; done++)
        {
            float[] output = outputs[done * outputs.Length / count];
            void Advance(double share) => context.Advance((done + share) / count);
            (double[] coefficients, double left) = CrossValidatedLasso.Fit(table, terms, output, context, Advance);
            explained += (1 - left) / count;
            for (int term = 0; term < terms.Length; term++)
                squares[terms[term].Column] += coefficients[term] * coefficients[term];
        }
        return new LassoGuide(Array.ConvertAll(squares, Math.Sqrt), 1 - explained);
    }
}
