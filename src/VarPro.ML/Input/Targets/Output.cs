using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>One output with weighted mean 0 and variance 1, and the way back to its own units. A constant one has scale 0.</summary>
internal sealed record Output(float[] Values, double Mean, double Scale)
{
    public const double TailShare = 0.05;
    private const int QuantileSample = 8192;

    public static Output Standardised(double[] values, float[] weights)
    {
        // Measured from one of the values, in units of the range: neither a large offset nor a huge scale loses precision.
        double origin = values[0] / 2,
            unit = 0,
            weight = 0,
            sum = 0,
            squares = 0;
        foreach (double value in values)
            unit = Math.Max(unit, Math.Abs(value / 2 - origin));
        var standard = new float[values.Length];
        if (unit == 0)
            return new Output(standard, values[0], 0);
        for (int row = 0; row < values.Length; row++)
            (weight, sum) = (weight + weights[row], sum + weights[row] * ((values[row] / 2 - origin) / unit));
        double mean = sum / weight;
        for (int row = 0; row < values.Length; row++)
        {
            double deviation = (values[row] / 2 - origin) / unit - mean;
            squares += weights[row] * deviation * deviation;
        }
        double spread = Math.Sqrt(squares / weight);
        for (int row = 0; row < values.Length; row++)
            standard[row] = (float)(((values[row] / 2 - origin) / unit - mean) / spread);
        return new Output(standard, 2 * (origin + mean * unit), 2 * (spread * unit));
    }

    /// <summary>Bends the outer twentieths toward a bound, keeping their order, so that a few outliers cannot decide the result.</summary>
    /// <returns>An output whose scale is in the units of the values, which are unchanged between the tails. Its mean has no use.</returns>
    public static Output Winsorized(double[] values, float[] weights, double[]? room = null)
    {
        var sample = new double[Math.Min(values.Length, QuantileSample)];
        for (int i = 0; i < sample.Length; i++)
            sample[i] = values[(long)i * values.Length / sample.Length];
        RadixSort.SortPresent(sample);
        int tail = (int)(TailShare * sample.Length);
        double low = sample[tail],
            high = sample[^(tail + 1)],
            width = high / 2 - low / 2;
        if (width == 0)
            return Standardised(values, weights);
        double[] bounded = room ?? new double[values.Length];
        for (int row = 0; row < values.Length; row++)
        {
            double inner = Math.Clamp(values[row], low, high),
                excess = Math.Clamp((values[row] / 2 - inner / 2) / width * 2, -1e9, 1e9);
            bounded[row] = (inner / 2 - low / 2) / width * 2 + excess / Math.Sqrt(1 + excess * excess);
        }
        Output winsorized = Standardised(bounded, weights);
        return winsorized with { Scale = winsorized.Scale * width };
    }

    public double InOwnUnits(double standardised) => Math.Clamp(Mean + Scale * standardised, double.MinValue, double.MaxValue);
}
