using System.Runtime.CompilerServices;
using VarPro.ML.Evaluation;
using VarPro.ML.Support;

namespace VarPro.ML.Encoders;

/// <summary>A linear model whose variables are the terms of one column: words, runs of letters, or levels.</summary>
/// <param name="folds">The folds.</param>
/// <param name="rows">Each row's terms, with their counts.</param>
/// <param name="kindOf">By term, 0 or 1.</param>
/// <param name="isScaled">Whether each kind of term is scaled to a length of 1 in every row.</param>
internal sealed class TermLearner(Folds folds, TermRow[] rows, byte[] kindOf, bool isScaled) : ILearner
{
    public Predictions[] Predict(int[][] sets, FitContext context) =>
        context.Map(Indices.Upto(sets.Length), index =>
        {
            Fold fold = folds.Each[index];
            int[] placeOf = Indices.PlacesOf(sets[index], kindOf.Length);
            TermRow[] kept = Array.ConvertAll(rows, row => Reduced(row, placeOf));
            return Predictions.Of(SparseRidge.Predict(kept, sets[index].Length, folds.Target.Observed, fold), folds.Target);
        });

    /// <summary>The row with only the kept terms, numbered by their place among them.</summary>
    [MethodImpl(Jit.Hot)]
    private TermRow Reduced(TermRow row, int[] placeOf)
    {
        Span<float> squares = [0, 0];
        int count = 0;
        for (int entry = 0; entry < row.Terms.Length; entry++)
        {
            if (placeOf[row.Terms[entry]] < 0)
                continue;
            squares[kindOf[row.Terms[entry]]] += row.Values[entry] * row.Values[entry];
            count++;
        }
        Span<float> scales = isScaled ? [1 / (float)Math.Sqrt(squares[0]), 1 / (float)Math.Sqrt(squares[1])] : [1, 1];
        var reduced = new TermRow(new int[count], new float[count]);
        for (int entry = 0, next = 0; next < count; entry++)
        {
            if (placeOf[row.Terms[entry]] is >= 0 and var place)
                (reduced.Terms[next], reduced.Values[next++]) = (place, row.Values[entry] * scales[kindOf[row.Terms[entry]]]);
        }
        return reduced;
    }
}
