using System.Runtime.CompilerServices;
using VarPro.ML.Data;
using VarPro.ML.Running;

namespace VarPro.ML.Guidance;

/// <summary>How each lasso term alone goes with one output, as a z statistic.</summary>
internal static class Trends
{
    private const int TermsInRun = 64;

    /// <summary>Absolute z of every term, taking rows as independent and of equal variance.</summary>
    public static double[] Quick(BinnedTable table, LassoTerm[] terms, float[] output, FitContext context)
    {
        (float[] weighted, double spread) = Weighted(output, table.Weights);
        var z = new double[terms.Length];
        context.ForEach(
            (terms.Length + TermsInRun - 1) / TermsInRun,
            (run, _) =>
            {
                for (int term = run * TermsInRun; term < Math.Min(terms.Length, (run + 1) * TermsInRun); term++)
                    z[term] = Math.Abs(terms[term].Dot(weighted)) / spread;
            },
            reportProgress: false
        );
        return z;
    }

    /// <summary>Absolute z with the variance measured unit by unit, which rare values and row groups cannot inflate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Robust(BinnedTable table, float[] term, float[] output)
    {
        (int[] rows, int[] start, float[] weights) = (table.Units.Rows, table.Units.Start, table.Weights);
        double total = 0,
            squares = 0;
        for (int unit = 0; unit < start.Length - 1; unit++)
        {
            double sum = 0;
            for (int i = start[unit]; i < start[unit + 1]; i++)
                sum += weights[rows[i]] * term[rows[i]] * output[rows[i]];
            (total, squares) = (total + sum, squares + sum * sum);
        }
        return Math.Abs(total) / Math.Sqrt(Math.Max(squares - total * total / table.Units.Count, 1e-12));
    }

    /// <summary>Writes the term's values, with mean 0 and variance 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] ValuesOf(LassoTerm term, float[] values)
    {
        Array.Clear(values);
        term.AddTo(values, 1);
        double sum = 0;
        foreach (float value in values)
            sum += value;
        float mean = (float)(sum / values.Length);
        for (int row = 0; row < values.Length; row++)
            values[row] -= mean;
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (float[] Weighted, double Spread) Weighted(float[] output, float[] weights)
    {
        var weighted = new float[output.Length];
        double squares = 0;
        for (int row = 0; row < output.Length; row++)
        {
            weighted[row] = weights[row] * output[row];
            squares += weighted[row] * weighted[row];
        }
        return (weighted, Math.Sqrt(Math.Max(squares, 1e-12)));
    }
}
