using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>What the bins of a column mean: intervals between edges, or named categories.</summary>
internal sealed class BinScale
{
    /// <summary>With the missing bin and the open top interval, a numeric column has at most 64 bins.</summary>
    public const int MaxEdges = 62;

    /// <summary>The most edges whose bins still fit a byte.</summary>
    public const int MaxFineEdges = 254;

    public const int MaxLevels = 255;

    private const int TailKnots = 5;

    // Evenly spaced quantiles of the values in the lowest bin, and then of those in the highest; empty if they are not known.
    private double[] _tails = [];

    private BinScale(string name, double[] edges, string[]? levels) => (Name, Edges, Levels) = (name, edges, levels);

    /// <summary>As many even steps as a byte holds.</summary>
    public static BinScale Even { get; } = Numeric("", [.. Enumerable.Range(1, MaxFineEdges).Select(edge => (double)edge)]);

    public string Name { get; }

    /// <summary>Ascending. Bin b holds Edges[b - 2] &lt; x &lt;= Edges[b - 1].</summary>
    public double[] Edges { get; }

    /// <summary>Bin b holds Levels[b - 1]; null for a numeric column.</summary>
    public string[]? Levels { get; }

    /// <summary>Whether the numbers are dates, as days.</summary>
    public bool HasDates { get; set; }

    public bool IsCategorical => Levels is not null;

    public int BinCount => Levels is null ? Edges.Length + 2 : Levels.Length + 1;

    public static BinScale Numeric(string name, double[] edges) => new(name, edges, null);

    public static BinScale Categorical(string name, string[] levels) => new(name, [], levels);

    /// <summary>
    /// Bins of about equal size. Edges are values of the sample, so any increasing change of units gives the same bins.
    /// </summary>
    /// <param name="name">The column's name.</param>
    /// <param name="sample">Values, NaN for missing. It is reordered.</param>
    /// <param name="isWholeColumn">False leaves bins for rare values that the sample may have missed.</param>
    /// <param name="mostEdges">The most edges.</param>
    [MethodImpl(Jit.Hot)]
    public static BinScale Quantiles(string name, Span<double> sample, bool isWholeColumn, int mostEdges = MaxEdges)
    {
        ReadOnlySpan<double> sorted = RadixSort.SortPresent(sample);
        Span<double> edges = stackalloc double[mostEdges + 1];
        int count = 0,
            n = sorted.Length,
            distinctLeft = Math.Min(n, 1);
        for (int i = 1; i < n; i++)
            distinctLeft += sorted[i] != sorted[i - 1] ? 1 : 0;

        if (!isWholeColumn && n > 1 && sorted[0] == sorted[1] && double.IsFinite(sorted[0]))
            edges[count++] = Math.BitDecrement(sorted[0]);
        bool closeTop = !isWholeColumn && n > 1 && sorted[^1] == sorted[^2];
        int limit = closeTop ? mostEdges - 1 : mostEdges;

        for (int start = 0, binStart = 0, end; start < n && count < limit; start = end, distinctLeft--)
        {
            for (end = start + 1; end < n && sorted[end] == sorted[start];)
                end++;
            int binsLeft = limit - count + 1;
            // Cut before this value if the open bin is full, or if the value would swamp it.
            bool full = (long)(2 * (start - binStart) + end - start) * binsLeft > 2L * (n - binStart);
            if (start > binStart && (full || distinctLeft < binsLeft))
            {
                edges[count++] = sorted[start - 1];
                binStart = start;
            }
        }
        if (closeTop)
            edges[count++] = sorted[^1];
        return Numeric(name, edges[..count].ToArray()).WithTails(sorted);
    }

    /// <summary>Notes how some values, ascending, are spread in the two open bins.</summary>
    [MethodImpl(Jit.Hot)]
    public BinScale WithTails(ReadOnlySpan<double> sorted)
    {
        if (Edges.Length == 0)
        {
            // One bin holds one value.
            _tails = sorted.IsEmpty ? [] : [.. Enumerable.Repeat(sorted[0], TailKnots)];
            return this;
        }
        int lows = 0;
        int highs = 0;
        while (lows < sorted.Length && sorted[lows] <= Edges[0])
            lows++;
        while (highs < sorted.Length && sorted[^(highs + 1)] > Edges[^1])
            highs++;
        _tails = new double[2 * TailKnots];
        for (int knot = 0; knot < TailKnots; knot++)
        {
            _tails[knot] = lows == 0 ? Edges[0] : sorted[(2 * knot + 1) * lows / (2 * TailKnots)];
            _tails[TailKnots + knot] = highs == 0 ? Edges[^1] : sorted[sorted.Length - highs + (2 * knot + 1) * highs / (2 * TailKnots)];
        }
        return this;
    }

    /// <summary>A value that stands for a bin of numbers: its upper edge, or the middle of the highest bin.</summary>
    public double ValueOf(int bin) => bin <= Edges.Length ? Edges[bin - 1] : InOuterBin(bin, 0.5);

    /// <summary>About the value that a share of the lowest or the highest bin lies below.</summary>
    public double InOuterBin(int bin, double share) =>
        _tails.Length == 0 ? 0 : _tails[(bin == 1 ? 0 : TailKnots) + (int)(share * TailKnots)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte BinOf(double value)
    {
        if (double.IsNaN(value))
            return BinnedColumn.MissingBin;
        int at = Edges.AsSpan().BinarySearch(value);
        return (byte)(1 + (at < 0 ? ~at : at));
    }

    /// <summary>Bins as many values as there are bins; the same as <see cref="BinOf"/>.</summary>
    [MethodImpl(Jit.Hot), SkipLocalsInit]
    public unsafe void BinAll(ReadOnlySpan<double> values, Span<byte> bins)
    {
        double* edges = stackalloc double[256];
        double* eighths = stackalloc double[32];
        var padded = new Span<double>(edges, 256);
        padded.Fill(double.PositiveInfinity);
        Edges.CopyTo(padded);
        for (int eighth = 0; eighth < 32; eighth++)
            eighths[eighth] = edges[8 * eighth + 7];

        // A value is compared with every 64th edge, then with every eighth, and then with the eight that this points to. Real
        // data would mispredict every branch of a binary search.
        Vector256<double> quarters = Vector256.Create(edges[63], edges[127], edges[191], edges[255]);
        bool isFine = Edges.Length >= 64;
        for (int i = 0; i < bins.Length; i++)
        {
            var value = Vector256.Create(values[i]);
            int eighth = isFine ? 8 * BitOperations.PopCount(Vector256.LessThan(quarters, value).ExtractMostSignificantBits()) : 0;
            int first = 8 * (eighth + CountBelow(Vector256.Load(eighths + eighth), Vector256.Load(eighths + eighth + 4), value));
            int below = first + CountBelow(Vector256.Load(edges + first), Vector256.Load(edges + first + 4), value);
            bins[i] = (byte)(below + (Vector256.Equals(value, value).ExtractMostSignificantBits() & 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(Vector256<double> some, Vector256<double> more, Vector256<double> value) =>
        BitOperations.PopCount(
            Vector256.LessThan(some, value).ExtractMostSignificantBits() << 4 | Vector256.LessThan(more, value).ExtractMostSignificantBits()
        );
}
