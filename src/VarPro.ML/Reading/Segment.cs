using System.Runtime.CompilerServices;
using VarPro.ML.Data;

namespace VarPro.ML.Reading;

/// <summary>One chunk of a numeric slot, in fine bins of its own.</summary>
/// <param name="FirstRow">The row of the first bin, if every row has one.</param>
/// <param name="Rows">Otherwise the row of each bin; the chunk's other rows are zero.</param>
/// <param name="Bins">The bins.</param>
/// <param name="Values">By bin, the value that stands for it: the largest that it may hold.</param>
internal sealed record Segment(int FirstRow, int[]? Rows, byte[] Bins, double[] Values)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Segment Of(int firstRow, int[]? rows, ReadOnlySpan<double> values, BinScale scale)
    {
        var bins = new byte[values.Length];
        scale.BinAll(values, bins);
        double largest = double.NegativeInfinity;
        foreach (double value in values)
        {
            if (value > largest)
                largest = value;
        }
        return new Segment(firstRow, rows, bins, [double.NaN, .. scale.Edges, largest]);
    }

    public int RowOf(int entry) => Rows?[entry] ?? FirstRow + entry;

    public Segment Thinned(KeptRows kept)
    {
        int[] entries = [.. Enumerable.Range(0, Bins.Length).Where(entry => kept.Contains(RowOf(entry)))];
        return new Segment(
            kept.Before(FirstRow),
            Rows is null ? null : Array.ConvertAll(entries, entry => kept.Before(Rows[entry])),
            Array.ConvertAll(entries, entry => Bins[entry]),
            Values
        );
    }

    /// <summary>Writes each entry's bin on another scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Rebin(BinScale scale, byte[] bins)
    {
        byte[] binOf = Array.ConvertAll(Values, scale.BinOf);
        for (int entry = 0; entry < Bins.Length; entry++)
            bins[RowOf(entry)] = binOf[Bins[entry]];
    }
}
