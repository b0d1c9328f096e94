using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>
/// Backward elimination for least squares, on the numbers as they were given. It sees what bins and trees cannot, such as the small
/// difference of two large columns, and passes over what only trees can use.
/// </summary>
internal sealed class LinearOrder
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

    private LinearOrder(int[] variableOfTerm, double[][] values, int[] rows, float[] weights) =>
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
    public static LinearOrder? Of(BinnedTable table, StoredRows raw, Func<ColumnOrigin, string> sourceName, float[][] outputs, int[] rows)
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
            .ToDictionary(own => own.Item1, own => own.values);
        double[] ValuesOf(LinearTerm term) =>
            NumberOf(term) is { } origin ? numbers[(sourceName(origin), origin.Slot)] : Some(term.Values(new float[table.Rows]));
        int[] variables = Array.ConvertAll(terms, term => table.VariableOfColumn[term.Column]);
        return new LinearOrder(variables, [.. terms.Select(ValuesOf), .. outputs.Select(Some)], rows, table.Weights);
    }

    /// <summary>The variables from the last to leave to the first, going by some of the rows.</summary>
    /// <param name="rows">Those rows.</param>
    /// <param name="large">A share of the outputs' variance.</param>
    /// <returns>Also how many lead up to the last that surely adds to those before it, and to the last that adds that much.</returns>
    public (int[] Order, int Sure, int Large) Eliminate(int[] rows, double large)
    {
        int terms = _variableOfTerm.Length;
        double[][] swept = Correlations(rows);
        for (int term = 0; term < terms; term++)
            Sweep(swept, term, sign: 1);
        double Unexplained() => Enumerable.Range(terms, _outputs).Average(output => swept[output][output]);
        double CostOf(int term) =>
            Enumerable.Range(terms, _outputs).Average(output => Math.Pow(swept[output][term], 2)) / -swept[term][term];

        var leaving = new (int Variable, double Cost, double Evidence)[terms];
        for (List<int> left = [.. Indices.Upto(terms)]; left.Count > 0;)
        {
            int term = left.MinBy(CostOf);
            double chiSquare = _outputs * (rows.Length - left.Count) * CostOf(term) / Math.Max(Unexplained(), Ridge);
            leaving[left.Count - 1] = (_variableOfTerm[term], CostOf(term), Probabilities.Surprisal(chiSquare, _outputs));
            Sweep(swept, term, sign: -1);
            left.Remove(term);
        }
        bool IsSure(int place) => leaving[place].Evidence > Math.Log(terms / Probabilities.Plain);
        int CountUpTo(Predicate<int> holds) =>
            leaving.Take(Array.FindLastIndex(Indices.Upto(terms), holds) + 1).DistinctBy(own => own.Variable).Count();
        int[] order = [.. leaving.Select(own => own.Variable).Distinct()];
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

    /// <summary>Goodnight's sweep, in its symmetric form: it takes a term into the regression or, with a sign of -1, out again.</summary>
    private static void Sweep(double[][] matrix, int term, int sign)
    {
        double[] own = [.. matrix[term]];
        double pivot = sign > 0 ? Math.Max(own[term], Ridge) : Math.Min(own[term], -Ridge);
        for (int first = 0; first < own.Length; first++)
        {
            double[] row = matrix[first];
            double factor = own[first] / pivot;
            for (int second = 0; second < own.Length; second++)
                row[second] -= factor * own[second];
        }
        for (int other = 0; other < own.Length; other++)
            matrix[term][other] = matrix[other][term] = sign * own[other] / pivot;
        matrix[term][term] = -1 / pivot;
    }

    private double[][] Correlations(int[] rows)
    {
        int[] places = Array.ConvertAll(rows, row => Array.BinarySearch(_rows, row));
        double[] weights = Array.ConvertAll(rows, row => (double)_weights[row]);
        double total = weights.Sum();
        double[][] scaled = Array.ConvertAll(_values, values =>
        {
            double[] own = Array.ConvertAll(places, place => values[place] - values[places[0]]);
            double mean = Kernels.Dot(own, weights, own.Length) / total;
            own = [.. own.Select((value, place) => (value - mean) * Math.Sqrt(weights[place]))];
            double length = Math.Sqrt(Kernels.Dot(own, own, own.Length));
            return Array.ConvertAll(own, value => length > 0 ? value / length : 0);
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
