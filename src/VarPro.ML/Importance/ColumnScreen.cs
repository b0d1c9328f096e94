using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>
/// Tests every column alone, from one histogram: its trend, and its means in 4 and in 16 groups, or in its categories.
/// A group's variance is its own where that is larger than the table's, so a rare value cannot stand out on a row or two.
/// </summary>
internal sealed class ColumnScreen(BinnedTable table)
{
    private float[][]? _binWeights;

    public BinnedTable Table => table;

    /// <summary>Minus the log of each column's p-value, after allowing for the three tests.</summary>
    /// <param name="residuals">Vectors that are uncorrelated, and of weighted mean zero.</param>
    /// <param name="context">The fit.</param>
    public double[] Test(float[][] residuals, FitContext context)
    {
        float[][] weights = _binWeights ??= BinWeights(context);
        var found = new double[table.OwnColumns];
        using VectorPool.Loan loan = table.Borrow();
        Summands[] outputs = Array.ConvertAll(residuals, residual => Summands.Of(table.Weights, residual, loan.Doubles()));
        context.ForEachInRuns(found.Length, (column, _) => found[column] = Test(table.Columns[column], weights[column], outputs));
        return found;
    }

    private float[][] BinWeights(FitContext context)
    {
        using VectorPool.Loan loan = table.Borrow();
        var summands = Summands.Of(table.Weights, null, loan.Doubles());
        var weights = new float[table.OwnColumns][];
        context.ForEachInRuns(weights.Length, (column, _) => weights[column] = BinWeights(table.Columns[column], summands));
        return weights;
    }

    [MethodImpl(Jit.Hot)]
    private static float[] BinWeights(BinnedColumn column, Summands summands)
    {
        Span<Vector2> sums = stackalloc Vector2[column.BinCount];
        Histogram(column, summands, sums);
        var weights = new float[sums.Length];
        for (int bin = 0; bin < weights.Length; bin++)
            weights[bin] = sums[bin].X;
        return weights;
    }

    [MethodImpl(Jit.Hot)]
    private double Test(BinnedColumn column, float[] weights, Summands[] outputs)
    {
        // One row is no evidence, and most words of a text have no more.
        if (column.Bins.Length < 2)
            return 0;
        Span<Vector2> sums = stackalloc Vector2[column.BinCount];
        bool isOneTest = column.IsCategorical || column.OccupiedBins == 2;
        Statistic trend = default,
            coarse = default,
            fine = default;
        foreach (Summands output in outputs)
        {
            Histogram(column, output, sums);
            double variance = Math.Max(output.Total.Y / table.Rows, 1e-30);
            fine += Groups(weights, sums, variance, isOneTest ? 0 : Cells.Groups);
            trend += isOneTest ? default : Trend(weights, sums, variance);
            coarse += isOneTest ? default : Groups(weights, sums, variance, Cells.Groups / 4);
        }

        // The trend has half of the level, and each grouping a quarter.
        return isOneTest ? fine.NegLogP : Math.Max(trend.NegLogP - Math.Log(2), Math.Max(coarse.NegLogP, fine.NegLogP) - Math.Log(4));
    }

    [MethodImpl(Jit.Hot)]
    private static unsafe void Histogram(BinnedColumn column, Summands summands, Span<Vector2> result)
    {
        result.Clear();
        fixed (byte* bins = column.Bins)
        fixed (
            Vector2* values = MemoryMarshal.Cast<double, Vector2>(summands.Pairs.AsSpan()),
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

    [MethodImpl(Jit.Hot)]
    private Statistic Trend(float[] weights, ReadOnlySpan<Vector2> sums, double variance)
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
        return squares > 1e-3 * present * present ? new(product * product / Math.Max(squares * variance, ownVariance), 1) : default;
    }

    /// <summary>Compares groups of about equal weight. Missing values are a group, and with a count of 0 every bin is.</summary>
    [MethodImpl(Jit.Hot)]
    private Statistic Groups(float[] weights, ReadOnlySpan<Vector2> sums, double variance, int count)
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
        return new(chiSquare, groups - 1);
    }

    private readonly record struct Statistic(double ChiSquare, int Freedom)
    {
        public double NegLogP => Probabilities.NegLogP(ChiSquare, Freedom);

        public static Statistic operator +(Statistic a, Statistic b) => new(a.ChiSquare + b.ChiSquare, a.Freedom + b.Freedom);
    }

    /// <summary>Each row's weighted value beside its square, in the room of one double, so that one addition serves both.</summary>
    private sealed record Summands(double[] Pairs, Vector2 Total)
    {
        [MethodImpl(Jit.Hot)]
        public static Summands Of(float[] weights, float[]? values, double[] pairs)
        {
            Span<Vector2> room = MemoryMarshal.Cast<double, Vector2>(pairs.AsSpan());
            double sum = 0,
                squares = 0;
            for (int row = 0; row < weights.Length; row++)
            {
                float value = weights[row] * (values?[row] ?? 1);
                room[row] = new Vector2(value, value * value);
                sum += value;
                squares += value * value;
            }
            return new Summands(pairs, new Vector2((float)sum, (float)squares));
        }
    }
}
