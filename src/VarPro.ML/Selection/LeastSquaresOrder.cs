using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>
/// Backward elimination for least squares, on the numbers as they were given. It sees what bins and trees cannot, such as the small
/// difference of two large columns, and passes over what only trees can use.
/// </summary>
internal sealed class LeastSquaresOrder
{
    // The work grows with the square of the terms.
    private const int MostTerms = 500;

    // Keeps exact copies, and all the levels of a category, from making the equations singular.
    private const double Ridge = 1e-9;

    private readonly int[] _variableOfTerm;
    private readonly int _outputs;

    // The terms and then the outputs, each with a value for every one of the rows.
    private readonly double[][] _values;
    private readonly int[] _rows;
    private readonly float[] _weights;

    private LeastSquaresOrder(int[] variableOfTerm, double[][] values, int[] rows, float[] weights) =>
        (_variableOfTerm, _values, _rows, _weights, _outputs) = (
            variableOfTerm,
            values,
            rows,
            weights,
            values.Length - variableOfTerm.Length
        );

    /// <summary>Null if there are too many terms for the rows or the time.</summary>
    /// <param name="table">The table.</param>
    /// <param name="raw">The same rows, as they were given.</param>
    /// <param name="sourceName">The column that holds an origin's values.</param>
    /// <param name="outputs">The outputs.</param>
    /// <param name="rows">The rows to use, ascending.</param>
    public static LeastSquaresOrder? Of(
        BinnedTable table,
        StoredRows raw,
        Func<ColumnOrigin, string> sourceName,
        float[][] outputs,
        int[] rows
    )
    {
        LinearTerm[] terms = table.LinearTerms;
        if (terms.Length == 0 || terms.Length > Math.Min(MostTerms, rows.Length / 2))
            return null;
        double[] Some(float[] values) => Array.ConvertAll(rows, row => (double)values[row]);
        ColumnOrigin? NumberOf(LinearTerm term) =>
            table.Columns[term.Column] is { IsCategorical: false, Origin: { Scores: null, Part: null } origin } ? origin : null;
        Dictionary<(string, int), double[]> numbers = terms
            .Select(NumberOf)
            .OfType<ColumnOrigin>()
            .GroupBy(sourceName, origin => origin.Slot)
            .SelectMany(slots => slots.Zip(Numbers(raw.Among(rows), slots.Key, [.. slots]), (slot, values) => ((slots.Key, slot), values)))
            .ToDictionary(pair => pair.Item1, pair => pair.values);
        double[] ValuesOf(LinearTerm term) =>
            NumberOf(term) is { } origin ? numbers[(sourceName(origin), origin.Slot)] : Some(term.Values(new float[table.Rows]));
        int[] variables = Array.ConvertAll(terms, term => table.VariableOfColumn[term.Column]);
        return new LeastSquaresOrder(variables, [.. terms.Select(ValuesOf), .. outputs.Select(Some)], rows, table.Weights);
    }

    /// <summary>The variables from the last to leave to the first, going by some of the rows.</summary>
    /// <param name="rows">Those rows.</param>
    /// <param name="large">A share of the outputs' variance.</param>
    /// <returns>Also how many lead up to the last that surely adds to those before it, and to the last that adds that much.</returns>
    public (int[] Order, int Sure, int Large) Eliminate(int[] rows, double large)
    {
        int terms = _variableOfTerm.Length;
        double[][] correlations = Correlations(rows);
        double[][] inverse = Cholesky.Inverse(terms, (first, second) => correlations[first][second]);
        double[][] coefficients =
            Array.ConvertAll(correlations[terms..], output => Array.ConvertAll(inverse, row => Kernels.Dot(row, output, terms)));
        double unexplained =
            coefficients.Select((ofOutput, output) => 1 - Kernels.Dot(ofOutput, correlations[terms + output], terms)).Average();
        double CostOf(int term) => coefficients.Average(ofOutput => ofOutput[term] * ofOutput[term]) / Math.Max(inverse[term][term], Ridge);

        var leaving = new (int Variable, double Cost, double NegLogP)[terms];
        for (List<int> left = [.. Indices.Upto(terms)]; left.Count > 0;)
        {
            int term = left.MinBy(CostOf);
            double chiSquare = _outputs * (rows.Length - left.Count) * CostOf(term) / Math.Max(unexplained, Ridge);
            leaving[left.Count - 1] = (_variableOfTerm[term], CostOf(term), Probabilities.NegLogP(chiSquare, _outputs));
            unexplained += CostOf(term);
            left.Remove(term);
            TakeOut(term, [.. inverse[term]], [.. inverse, .. coefficients]);
        }
        bool IsSure(int place) => leaving[place].NegLogP > Math.Log(terms / Probabilities.Plain);
        int CountUpTo(Predicate<int> holds) =>
            leaving.Take(Array.FindLastIndex(Indices.Upto(terms), holds) + 1).DistinctBy(term => term.Variable).Count();
        int[] order = [.. leaving.Select(term => term.Variable).Distinct()];
        return (order, CountUpTo(IsSure), CountUpTo(place => IsSure(place) && leaving[place].Cost > large));
    }

    /// <summary>By slot, a column's value in each row.</summary>
    private static double[][] Numbers(StoredRows rows, string name, int[] slots)
    {
        DataViewSchema.Column column = rows.Schema[name];
        using DataViewRowCursor cursor = rows.GetRowCursor([column]);
        ValueGetter<VBuffer<double>>? readVector = column.Type is VectorDataViewType ? Getters.Numbers(cursor, column) : null;
        Func<double>? readNumber = readVector is null ? Getters.Number(cursor, column) : null;
        VBuffer<double> vector = default;
        double[][] values = Array.ConvertAll(slots, _ => new double[rows.Count]);
        for (int row = 0; cursor.MoveNext(); row++)
        {
            readVector?.Invoke(ref vector);
            for (int place = 0; place < slots.Length; place++)
                values[place][row] = readNumber?.Invoke() ?? vector.GetItemOrDefault(slots[place]);
        }
        return Array.ConvertAll(values, Filled);
    }

    /// <summary>Scaled so that no square overflows. A value that is missing or infinite is put at the mean.</summary>
    private static double[] Filled(double[] values)
    {
        double largest = values.Where(double.IsFinite).Select(Math.Abs).Append(double.Epsilon).Max();
        double mean = values.Where(double.IsFinite).DefaultIfEmpty().Average(value => value / largest);
        return Array.ConvertAll(values, value => double.IsFinite(value) ? value / largest : mean);
    }

    /// <summary>Turns the rows of the inverse, and the coefficients, into those of the regression without a term.</summary>
    private static void TakeOut(int term, double[] ofTerm, double[][] rows)
    {
        foreach (double[] row in rows)
        {
            double factor = row[term] / Math.Max(ofTerm[term], Ridge);
            for (int other = 0; other < ofTerm.Length; other++)
                row[other] -= factor * ofTerm[other];
        }
    }

    private double[][] Correlations(int[] rows)
    {
        int[] places = Array.ConvertAll(rows, row => Array.BinarySearch(_rows, row));
        double[] weights = Array.ConvertAll(rows, row => (double)_weights[row]);
        double total = weights.Sum();
        double[][] scaled = Array.ConvertAll(_values, values =>
        {
            double[] shifted = Array.ConvertAll(places, place => values[place] - values[places[0]]);
            double mean = Kernels.Dot(shifted, weights, shifted.Length) / total;
            shifted = [.. shifted.Select((value, place) => (value - mean) * Math.Sqrt(weights[place]))];
            double length = Math.Sqrt(Kernels.Dot(shifted, shifted, shifted.Length));
            return Array.ConvertAll(shifted, value => length > 0 ? value / length : 0);
        });
        double[][] matrix = Array.ConvertAll(scaled, _ => new double[scaled.Length]);
        for (int first = 0; first < scaled.Length; first++)
        {
            for (int second = 0; second <= first; second++)
                matrix[first][second] = matrix[second][first] = Kernels.Dot(scaled[first], scaled[second], rows.Length);
            matrix[first][first] += Ridge;
        }
        return matrix;
    }
}
