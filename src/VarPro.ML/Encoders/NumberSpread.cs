using VarPro.ML.Support;

namespace VarPro.ML.Encoders;

/// <summary>The range of a column's finite numbers, and a sample of them.</summary>
internal sealed class NumberSpread
{
    private const int SampleSize = 256;

    // Of the sample. An ordinary column of seven digits rounds two or three together at most.
    private const int FewestMerged = 6;

    // LightGbm takes anything smaller for zero.
    private const float Smallest = 1e-35f;

    private readonly List<double> _sample = [];
    private ulong _count;

    public double Least { get; private set; } = double.PositiveInfinity;

    public double Most { get; private set; } = double.NegativeInfinity;

    public bool IsTooFine => RawColumn.IsTooFine(Least, Most);

    public void Add(double value)
    {
        if (!double.IsFinite(value))
            return;
        (Least, Most) = (Math.Min(Least, value), Math.Max(Most, value));
        if (++_count <= SampleSize)
            _sample.Add(value);
        else if (Hashing.Mix(_count) % _count is < SampleSize and var place)
            _sample[(int)place] = value;
    }

    /// <summary>About the value below which a share of them lie; NaN if there are none.</summary>
    public double Quantile(double share) => _sample.Order().DefaultIfEmpty(double.NaN).ElementAt((int)(share * (_sample.Count - 1)));

    /// <summary>Whether scaling them to Singles would make many one, as a far sentinel or a span of many powers of ten does.</summary>
    /// <param name="fromRange">Whether they are first scaled from their range, as Doubles.</param>
    public bool LosesOrder(bool fromRange)
    {
        float Scaled(double value)
        {
            float scaled = fromRange ? (float)((value - Least) / (Most - Least)) : (float)value * (1 / (float)Math.Max(-Least, Most));
            return Math.Abs(scaled) >= Smallest ? scaled : 0;
        }

        // The last bits of a Double are the noise of its arithmetic.
        static long Rounded(double value) => (BitConverter.DoubleToInt64Bits(value + 0.0) + 128) >> 8;
        return _sample.GroupBy(Scaled).Any(same => same.Count() - same.GroupBy(Rounded).Max(equal => equal.Count()) >= FewestMerged);
    }
}
