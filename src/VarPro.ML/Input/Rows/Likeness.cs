using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>How far the values of a series resemble their neighbours.</summary>
internal static class Likeness
{
    private const double LeastCorrelation = 0.15;
    private const double LeastZ = 4.5;
    private const int FewestWindows = 7;

    // The product of two series' correlations, below which their chance likeness no longer counts.
    private const double Faded = 0.05;

    /// <summary>Whether each value goes with the next.</summary>
    public static bool OfNeighbours(double[] series) =>
        Autocorrelation(series, 1) >= Math.Max(LeastCorrelation, LeastZ / Math.Sqrt(series.Length));

    /// <summary>
    /// The fewest rows whose means show a drift; 0 if none do. A strong ordinary cause hides a slow drift from one row to the next, but
    /// averages out of a window of them.
    /// </summary>
    public static int Window(double[] series)
    {
        if (OfNeighbours(series))
            return 1;
        double variance = Math.Max(Variance(series), 1e-9);
        for (int window = 4; FewestWindows * window <= series.Length; window *= 4)
        {
            double[] means = series = Means(series, 4);
            double ratio = window * Variance(means) / variance;
            int freedom = means.Length - 1;
            if (ratio >= 1 + 2 * LeastCorrelation && Probabilities.NegLogP(freedom * ratio, freedom) >= -Math.Log(Probabilities.Plain))
                return window;
        }
        return 0;
    }

    /// <summary>The distance at which a chance likeness of the series and another as slow has faded.</summary>
    public static int Memory(double[] series)
    {
        int window = Math.Max(1, Window(series));
        double[] means = Means(series, window);
        int lag = 1;
        while (lag < means.Length / 4 && Autocorrelation(means, lag) > Math.Sqrt(Faded))
            lag += 1 + lag / 2;
        return window * lag;
    }

    /// <summary>Takes each group's mean from the values, in place.</summary>
    [MethodImpl(Jit.Hot)]
    public static double[] LessMeans(double[] values, int[] groups)
    {
        var sums = new double[groups.Max() + 1];
        var counts = new int[sums.Length];
        for (int place = 0; place < values.Length; place++)
        {
            sums[groups[place]] += values[place];
            counts[groups[place]]++;
        }
        for (int place = 0; place < values.Length; place++)
            values[place] -= sums[groups[place]] / counts[groups[place]];
        return values;
    }

    [MethodImpl(Jit.Hot)]
    private static double Variance(double[] values)
    {
        double mean = values.Average();
        return (Kernels.Dot(values, values, values.Length) - values.Length * mean * mean) / (values.Length - 1);
    }

    [MethodImpl(Jit.Hot)]
    private static double[] Means(double[] series, int window)
    {
        var means = new double[series.Length / window];
        for (int place = 0; place < means.Length * window; place++)
            means[place / window] += series[place] / window;
        return means;
    }

    [MethodImpl(Jit.Hot)]
    private static double Autocorrelation(double[] values, int lag)
    {
        double mean = values.Average();
        double squares = 0;
        double products = 0;
        for (int place = 0; place < values.Length; place++)
        {
            squares += (values[place] - mean) * (values[place] - mean);
            products += place < lag ? 0 : (values[place] - mean) * (values[place - lag] - mean);
        }
        return squares > 1e-9 ? products / squares : 0;
    }
}
