using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>One chunk of a numeric slot, in fine bins of its own.</summary>
/// <param name="FirstRow">The row of the first bin, if every row has one.</param>
/// <param name="Rows">Otherwise the row of each bin; the chunk's other rows are zero.</param>
/// <param name="Spool">Where the slot's bins are.</param>
/// <param name="Start">The place of this chunk's first.</param>
/// <param name="Count">Their number.</param>
/// <param name="Values">By bin, the value that stands for it: the largest that it may hold.</param>
internal sealed record Segment(int FirstRow, int[]? Rows, Spool<byte> Spool, int Start, int Count, double[] Values)
{
    public Span<byte> Bins => Spool.All.Slice(Start, Count);

    [MethodImpl(Jit.Hot)]
    public static Segment Of(int firstRow, int[]? rows, ReadOnlySpan<double> values, BinScale scale, Spool<byte> spool)
    {
        scale.BinAll(values, spool.Add(values.Length));
        double largest = double.NegativeInfinity;
        foreach (double value in values)
        {
            if (value > largest)
                largest = value;
        }
        return new Segment(firstRow, rows, spool, spool.Count - values.Length, values.Length, [double.NaN, .. scale.Edges, largest]);
    }

    public int RowOf(int entry) => Rows?[entry] ?? FirstRow + entry;

    /// <summary>The rows that stay, moved to another spool.</summary>
    public Segment Thinned(KeptRows kept, Spool<byte> spool)
    {
        int[] entries = [.. Enumerable.Range(0, Count).Where(entry => kept.Contains(RowOf(entry)))];
        Span<byte> bins = Bins;
        Span<byte> thinned = spool.Add(entries.Length);
        for (int place = 0; place < entries.Length; place++)
            thinned[place] = bins[entries[place]];
        int[]? rows = Rows is null ? null : Array.ConvertAll(entries, entry => kept.Before(Rows[entry]));
        return new Segment(kept.Before(FirstRow), rows, spool, spool.Count - entries.Length, entries.Length, Values);
    }

    /// <summary>Writes each entry's bin on another scale.</summary>
    [MethodImpl(Jit.Hot)]
    public void Rebin(BinScale scale, byte[] bins)
    {
        byte[] binOf = Array.ConvertAll(Values, scale.BinOf);
        Span<byte> fine = Bins;
        for (int entry = 0; entry < fine.Length; entry++)
            bins[RowOf(entry)] = binOf[fine[entry]];
    }
}
