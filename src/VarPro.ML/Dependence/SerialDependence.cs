using System.Runtime.CompilerServices;
using VarPro.ML.Data;
using VarPro.ML.Running;
using VarPro.ML.Targets;

namespace VarPro.ML.Dependence;

/// <summary>How far rows resemble their neighbours.</summary>
/// <param name="Lag">The distance at which a chance likeness of a feature and the target has faded.</param>
/// <param name="IsSortedByTarget">Whether a stretch of rows would hold a whole class, or one end of the target.</param>
internal sealed record Memory(int Lag, bool IsSortedByTarget);

/// <summary>
/// Noise passes for signal when a feature and the target both drift. Sorting makes columns drift too, so each must still do so
/// given the other: a sort by the target leaves the features nothing, and a sort by features leaves the target nothing.
/// </summary>
internal static class SerialDependence
{
    private const double LeastCorrelation = 0.15;
    private const double LeastZ = 4.5;
    private const double Faded = 0.05;
    private const int MostOutputs = 8;
    private const int MostColumnsMeasured = 32;
    private const int ColumnsRemoved = 5;
    private const int FewestWindows = 7;
    private const int FewValues = 4;
    private const int TargetGroups = 32;

    /// <summary>Null if the rows, taken in this order, are as good as independent.</summary>
    public static Memory? Measure(int[] order, InputColumns columns, Target target, FitContext context)
    {
        using VectorPool.Loan loan = context.Vectors.Borrow(order.Length);
        double[] InOrder(float[] values)
        {
            double[] series = loan.Doubles();
            for (int place = 0; place < order.Length; place++)
                series[place] = values[order[place]];
            return series;
        }
        double[][] outputs = [.. target.Observed.Take(MostOutputs).Select(InOrder)];

        // A strong ordinary cause hides a slow drift from one row to the next, but averages out of a window of them.
        for (int window = 1; window == 1 || FewestWindows * window <= order.Length; window *= 4)
        {
            double[] output = outputs.MaxBy(values => Likeness(values, window))!;
            if (Drifts(output, window) && Measure(order, columns, target, output, window, context) is { } memory)
                return memory;
        }
        return null;
    }

    private static Memory? Measure(
        int[] order,
        InputColumns columns,
        Target target,
        double[] output,
        int window,
        FitContext context
    )
    {
        using VectorPool.Loan loan = context.Vectors.Borrow(order.Length);
        double[] room = loan.Doubles();
        int[] groups = GroupsOf(order, target, output);
        var drifting = new List<(BinnedColumn Column, double Correlation)>();
        int driftingGivenTarget = 0;
        foreach ((_, BinnedColumn column) in columns.Own)
        {
            context.Cancellation.ThrowIfCancellationRequested();

            // A rare word in two neighbouring rows is no sign, and there are too many to look at each.
            if (column.Bins.Length < order.Length / 50)
                continue;
            double[] series = Series(column, order, room);
            if (!Drifts(series, 1))
                continue;
            drifting.Add((column, Autocorrelation(series, 1)));
            driftingGivenTarget += Drifts(LessMeans(series, groups), 1) ? 1 : 0;
        }

        // Rows that are sorted by the target often have their ties sorted by one column more.
        bool isSorted = IsSorted(order, target, output);
        if (driftingGivenTarget < (isSorted ? 2 : 1))
            return null;
        double[] residuals = drifting
            .Where(each => IsSortKey(each.Column, Series(each.Column, order, room)))
            .OrderByDescending(each => each.Correlation)
            .Take(ColumnsRemoved)
            .Aggregate((double[])[.. output], (rest, each) => LessMeans(rest, Array.ConvertAll(order, row => (int)each.Column.BinAt(row))));
        if (!Drifts(residuals, window))
            return null;

        double[][] measured =
        [
            .. drifting
                .Where((_, index) => index % (1 + drifting.Count / MostColumnsMeasured) == 0)
                .Select(each => Means(Series(each.Column, order, window > 1 ? room : new double[order.Length]), window)),
        ];
        output = Means(output, window);
        int lag = 1;
        while (lag < output.Length / 4 && Autocorrelation(output, lag) * measured.Average(series => Autocorrelation(series, lag)) > Faded)
            lag += 1 + lag / 2;
        return new Memory(window * lag, isSorted);
    }

    private static bool Drifts(double[] series, int window)
    {
        double likeness = Likeness(series, window);
        int freedom = series.Length / window - 1;
        return window == 1
            ? likeness >= Math.Max(LeastCorrelation, LeastZ / Math.Sqrt(series.Length))
            : likeness >= 2 * LeastCorrelation
                && Probabilities.Surprisal(freedom * (1 + likeness), freedom) >= -Math.Log(Probabilities.Plain);
    }

    /// <summary>The correlation of neighbours, or the share by which windows' means vary more than chance would have them.</summary>
    private static double Likeness(double[] series, int window) =>
        window == 1 ? Autocorrelation(series, 1) : window * Variance(Means(series, window)) / Math.Max(Variance(series), 1e-9) - 1;

    [MethodImpl(Jit.Hot)]
    private static double Variance(double[] values)
    {
        double mean = values.Average();
        return (Kernels.Dot(values, values, values.Length) - values.Length * mean * mean) / (values.Length - 1);
    }

    [MethodImpl(Jit.Hot)]
    private static double[] Means(double[] series, int window)
    {
        if (window == 1)
            return series;
        var means = new double[series.Length / window];
        for (int place = 0; place < means.Length * window; place++)
            means[place / window] += series[place] / window;
        return means;
    }

    /// <summary>A number's bins, or for categories whether each is among an arbitrary half of them.</summary>
    [MethodImpl(Jit.Hot)]
    private static double[] Series(BinnedColumn column, int[] order, double[] series)
    {
        for (int place = 0; place < order.Length; place++)
            series[place] = column.IsCategorical ? column.BinAt(order[place]) % 2 : column.BinAt(order[place]);
        return series;
    }

    /// <summary>Each row's class, or its part of the output's range, kept apart for events.</summary>
    private static int[] GroupsOf(int[] order, Target target, double[] output)
    {
        if (target.Task == VarProTask.Classification)
            return Array.ConvertAll(order, row => 1 + Array.FindIndex(target.Observed, indicator => indicator[row] > 0));
        var scale = BinScale.Quantiles("", [.. output], isWholeColumn: true, TargetGroups);
        return [.. order.Select((row, place) => 2 * scale.BinOf(output[place]) + (target.Survival?.IsEvent[row] == true ? 1 : 0))];
    }

    /// <summary>A category, or a number that mostly moves one way. The bins of one that wanders would only learn the time by heart.</summary>
    private static bool IsSortKey(BinnedColumn column, double[] series)
    {
        (int rises, int falls) = Moves(series);
        return column.IsCategorical || column.OccupiedBins <= FewValues || 2 * Math.Min(rises, falls) < Math.Max(rises, falls);
    }

    private static (int Rises, int Falls) Moves(double[] values) =>
        (
            values.Skip(1).Where((value, last) => value > values[last]).Count(),
            values.Skip(1).Where((value, last) => value < values[last]).Count()
        );

    private static bool IsSorted(int[] order, Target target, double[] output)
    {
        (int rises, int falls) = Moves(target.Survival is { } times ? Array.ConvertAll(order, row => times.Time[row]) : output);

        // A class in the middle of the file rises once and falls once.
        return Math.Min(rises, falls) <= 1;
    }

    /// <summary>Takes each group's mean from the values, in place.</summary>
    private static double[] LessMeans(double[] values, int[] groups)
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
