using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>The variance of what a larger model adds to a smaller one, measured on the independent units of the data.</summary>
/// <param name="Inflation">That variance over the plain one; at least 1.</param>
/// <param name="Units">How many independent units it rests on.</param>
internal readonly record struct Sandwich(double Inflation, double Units)
{
    // The least that Student's t can be read on.
    private const double FewestUnits = 3;

    /// <param name="smaller">A model.</param>
    /// <param name="larger">That model with more terms.</param>
    /// <param name="noise">The one of the two whose residuals stand for the noise.</param>
    [MethodImpl(Jit.Hot)]
    public static Sandwich Of(AdditiveModel smaller, AdditiveModel larger, AdditiveModel noise)
    {
        double[] variances = noise.Variances();
        BinnedTable table = smaller.Response.Table;
        (int rows, float[] weights, RowUnits units) = (table.Rows, table.Weights, table.Units);
        var memory = units.InTime is { } stretches ? new Memory(stretches) : null;
        using VectorPool.Loan loan = table.Borrow();
        (float[] without, float[] with, float[] scores) = (loan.Singles(), loan.Singles(), loan.Singles());
        double plain = 0;
        for (int output = 0; output < variances.Length; output++)
        {
            smaller.WriteFitted(output, without);
            larger.WriteFitted(output, with);
            float[] values = smaller.Response.Values[output];
            float[] fitted = noise == smaller ? without : with;
            double precision = 1 / variances[output];
            for (int row = 0; row < rows; row++)
            {
                double change = with[row] - without[row];
                scores[row] += (float)(precision * weights[row] * change * (values[row] - fitted[row]));
                plain += precision * weights[row] * change * change;
            }
            memory?.Add(without, with, values, weights, precision);
        }

        double carryOver = memory?.Factor ?? 1;
        double variance = Spread(scores, units);
        variance = units.Stretches is { } times
            ? RowUnits.TwoWay(variance, carryOver * Spread(scores, times), Spread(scores, null))
            : carryOver * variance;
        double independent = Math.Min(units.Count, Math.Max(FewestUnits, (units.InTime ?? units).Count / carryOver));
        return new Sandwich(plain > 0 ? Math.Max(1, variance / plain) : 1, independent);
    }

    /// <summary>The sum of squares of the units' totals, or else of the rows, about their mean.</summary>
    [MethodImpl(Jit.Hot)]
    private static double Spread(float[] scores, RowUnits? units)
    {
        double total = Kernels.Sum(scores);
        if (units is null || units.AreSingleRows)
            return Kernels.Dot(scores, scores) - total * total / scores.Length;
        var ofUnit = new double[units.Count];
        for (int row = 0; row < scores.Length; row++)
            ofUnit[units.UnitOfRow[row]] += scores[row];
        return Kernels.Dot(ofUnit, ofUnit, units.Count) - total * total / units.Count;
    }

    /// <summary>How far a term, and the noise that is left beside it, carry over from one stretch of time to the next.</summary>
    private sealed class Memory(RowUnits stretches)
    {
        private (double Products, double Squares) _ofTerm;
        private (double Products, double Squares) _ofNoise;

        /// <summary>Bartlett's factor for the variance of a sum of products of two autoregressions.</summary>
        public double Factor
        {
            get
            {
                double both = Math.Min(Correlation(_ofTerm) * Correlation(_ofNoise), 1 - 1.0 / stretches.Count);
                return (1 + both) / (1 - both);
            }
        }

        [MethodImpl(Jit.Hot)]
        public void Add(ReadOnlySpan<float> without, ReadOnlySpan<float> with, float[] values, float[] weights, double precision)
        {
            var changes = new double[stretches.Count];
            var residuals = new double[stretches.Count];
            for (int row = 0; row < values.Length; row++)
            {
                changes[stretches.UnitOfRow[row]] += weights[row] * (with[row] - without[row]);
                residuals[stretches.UnitOfRow[row]] += weights[row] * (values[row] - with[row]);
            }
            Add(ref _ofTerm, changes, precision);
            Add(ref _ofNoise, residuals, precision);
        }

        private static void Add(ref (double Products, double Squares) sums, double[] series, double precision)
        {
            for (int place = 0; place < series.Length; place++)
            {
                sums.Squares += precision * series[place] * series[place];
                sums.Products += place > 0 ? precision * series[place] * series[place - 1] : 0;
            }
        }

        /// <summary>With Kendall's allowance for the bias of a short series.</summary>
        private double Correlation((double Products, double Squares) sums)
        {
            double seen = sums.Products / Math.Max(sums.Squares, 1e-300);
            return Math.Clamp(seen + (1 + 4 * seen) / stretches.Count, 0, 1);
        }
    }
}
