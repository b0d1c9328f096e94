using System.Numerics;
using System.Runtime.CompilerServices;
using VarPro.ML.Data;
using VarPro.ML.Running;

namespace VarPro.ML.Inference;

/// <summary>
/// Tests every column alone, from one histogram: its trend, and its means in 4 and in 16 groups, or in its categories.
/// A group's variance is its own where that is larger than the table's, so a rare value cannot stand out on a row or two.
/// </summary>
internal sealed class ColumnScreen(BinnedTable table, FitContext context)
{
    private const int ColumnsInRun = 16;

    private readonly float[]?[] _binWeights = new float[table.OwnColumns][];
    private readonly Summands _weights = Summands.Of(table.Weights);

    public BinnedTable Table => table;

    /// <summary>Minus the log of each column's p-value, after allowing for the three tests.</summary>
    /// <param name="weighted">Vectors that are uncorrelated, already multiplied by the rows' weights, and add up to zero.</param>
    public double[] Test(float[][] weighted)
    {
        var found = new double[table.OwnColumns];
        Summands[] outputs = Array.ConvertAll(weighted, Summands.Of);
        context.ForEach(
            (found.Length + ColumnsInRun - 1) / ColumnsInRun,
            (run, _) =>
            {
                for (int column = run * ColumnsInRun; column < Math.Min(found.Length, (run + 1) * ColumnsInRun); column++)
                    found[column] = Test(column, outputs);
            },
            reportProgress: false
        );
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Test(int index, Summands[] outputs)
    {
        BinnedColumn column = table.Columns[index];
        Span<Vector2> sums = stackalloc Vector2[column.BinCount];
        if (_binWeights[index] is not { } weights)
        {
            Histogram(column, _weights, sums);
            _binWeights[index] = weights = new float[sums.Length];
            for (int bin = 0; bin < weights.Length; bin++)
                weights[bin] = sums[bin].X;
        }

        bool isOneTest = column.IsCategorical || column.OccupiedBins == 2;
        Span<double> chiSquares = stackalloc double[3];
        Span<int> freedom = stackalloc int[3];
        foreach (Summands output in outputs)
        {
            Histogram(column, output, sums);
            double variance = Math.Max(output.Total.Y / table.Rows, 1e-30);
            for (int test = isOneTest ? 2 : 0; test < 3; test++)
            {
                (double chiSquare, int degrees) =
                    test == 0
                        ? Trend(weights, sums, variance)
                        : Groups(
                            weights,
                            sums,
                            variance,
                            isOneTest ? 0
                                : test == 1 ? 4
                                : 16
                        );
                chiSquares[test] += chiSquare;
                freedom[test] += degrees;
            }
        }

        double best = double.MinValue;
        for (int test = isOneTest ? 2 : 0; test < 3; test++)
        {
            double evidence = Probabilities.Surprisal(chiSquares[test], freedom[test]) - (isOneTest ? 0 : Math.Log(test == 0 ? 2 : 4));
            best = Math.Max(best, evidence);
        }
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Histogram(BinnedColumn column, Summands summands, Span<Vector2> result)
    {
        result.Clear();
        fixed (byte* bins = column.Bins)
        fixed (
            Vector2* values = summands.Values,
                sums = result
        )
        {
            int count = column.Bins.Length;
            if (column.SparseRows is not { } rows)
            {
                for (nint row = 0; row < count; row++)
                    sums[bins[row]] += values[row];
                return;
            }
            Vector2 rest = summands.Total;
            for (int entry = 0; entry < count; entry++)
            {
                sums[bins[entry]] += values[rows[entry]];
                rest -= values[rows[entry]];
            }
            sums[column.DefaultBin] += rest;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double ChiSquare, int Freedom) Trend(float[] weights, ReadOnlySpan<Vector2> sums, double variance)
    {
        double present = table.Rows - weights[BinnedColumn.MissingBin];
        double below = 0,
            product = 0,
            squares = 0,
            ownVariance = 0;
        for (int bin = 1; bin < weights.Length; below += weights[bin++])
        {
            double rank = below + (weights[bin] - present) / 2;
            product += rank * sums[bin].X;
            squares += rank * rank * weights[bin];
            ownVariance += rank * rank * sums[bin].Y;
        }
        return squares > 1e-3 * present * present ? (product * product / Math.Max(squares * variance, ownVariance), 1) : (0, 0);
    }

    /// <summary>Compares groups of about equal weight. Missing values are a group, and with a count of 0 every bin is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double ChiSquare, int Freedom) Groups(float[] weights, ReadOnlySpan<Vector2> sums, double variance, int count)
    {
        double full = count == 0 ? 0 : (table.Rows - weights[BinnedColumn.MissingBin]) / count;
        double chiSquare = 0,
            weight = 0;
        Vector2 sum = default;
        int groups = 0;
        for (int bin = 0; bin < weights.Length; bin++)
        {
            weight += weights[bin];
            sum += sums[bin];
            if (weight > 1e-6 && (bin == 0 || bin == weights.Length - 1 || weight + weights[bin + 1] / 2 >= full))
            {
                chiSquare += (double)sum.X * sum.X / Math.Max(weight * variance, sum.Y);
                groups++;
                weight = 0;
                sum = default;
            }
        }
        return (chiSquare, groups - 1);
    }

    /// <summary>Each row's value beside its square, so that one addition serves both.</summary>
    private sealed record Summands(Vector2[] Values, Vector2 Total)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static Summands Of(float[] values)
        {
            var pairs = new Vector2[values.Length];
            for (int row = 0; row < pairs.Length; row++)
                pairs[row] = new Vector2(values[row], values[row] * values[row]);
            return new Summands(pairs, new Vector2((float)Kernels.Sum(values), (float)Kernels.Dot(values, values)));
        }
    }
}
