using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>One column as a byte a row, or as its non-default rows alone. Bin 0 is always "missing".</summary>
internal sealed class BinnedColumn
{
    public const byte MissingBin = 0;

    private BinnedColumn(BinScale scale, byte[] bins, int[]? sparseRows, byte defaultBin, int rows)
    {
        (Scale, Bins, SparseRows, DefaultBin) = (scale, bins, sparseRows, defaultBin);
        Span<int> counts = stackalloc int[256];
        Count(bins, counts);
        counts[defaultBin] += rows - bins.Length;
        long sum = 0,
            squares = 0;
        for (int bin = 0; bin < scale.BinCount; bin++)
        {
            OccupiedBins += counts[bin] > 0 ? 1 : 0;
            sum += (long)bin * counts[bin];
            squares += (long)bin * bin * counts[bin];
        }
        MissingRows = counts[MissingBin];
        MeanBin = rows > MissingRows ? sum / (double)(rows - MissingRows) : 0;
        BinVariance = Math.Max(0, squares - sum * MeanBin) / Math.Max(1, rows);
        (BinCount, IsCategorical) = (scale.BinCount, scale.IsCategorical);
    }

    public BinScale Scale { get; }

    /// <summary>Null for a column that serves only given rules.</summary>
    public ColumnOrigin? Origin { get; set; }

    /// <summary>A bin for every row, or for each of <see cref="SparseRows"/>.</summary>
    public byte[] Bins { get; }

    /// <summary>Ascending rows that are not in <see cref="DefaultBin"/>; null when dense.</summary>
    public int[]? SparseRows { get; }

    public byte DefaultBin { get; }

    public int BinCount { get; }

    public bool IsCategorical { get; }

    public int OccupiedBins { get; }

    public int MissingRows { get; }

    /// <summary>The mean bin number of the rows that have a value.</summary>
    public double MeanBin { get; }

    /// <summary>The variance of the bin numbers, with missing rows put at the mean.</summary>
    public double BinVariance { get; }

    public static BinnedColumn Dense(BinScale scale, byte[] bins) => new(scale, bins, null, 0, bins.Length);

    public static BinnedColumn Sparse(BinScale scale, int[] sparseRows, byte[] bins, byte defaultBin, int rows) =>
        new(scale, bins, sparseRows, defaultBin, rows);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte BinAt(int row) => SparseRows is null ? Bins[row] : SparseBinAt(row);

    /// <summary>Every row's bin. A sparse column is laid out in <paramref name="room"/>.</summary>
    public ReadOnlySpan<byte> AllBins(Span<byte> room)
    {
        if (SparseRows is null)
            return Bins;
        room.Fill(DefaultBin);
        for (int entry = 0; entry < Bins.Length; entry++)
            room[SparseRows[entry]] = Bins[entry];
        return room;
    }

    /// <summary>The column for some rows alone.</summary>
    /// <param name="rows">Those rows, ascending.</param>
    /// <param name="placeOfRow">Each row's place among them, or -1.</param>
    public BinnedColumn Among(int[] rows, int[] placeOfRow)
    {
        if (SparseRows is not { } filled)
            return new(Scale, Array.ConvertAll(rows, row => Bins[row]), null, 0, rows.Length) { Origin = Origin };
        int[] entries = Array.FindAll(Indices.Upto(filled.Length), entry => placeOfRow[filled[entry]] >= 0);
        int[] places = Array.ConvertAll(entries, entry => placeOfRow[filled[entry]]);
        return new(Scale, Array.ConvertAll(entries, entry => Bins[entry]), places, DefaultBin, rows.Length) { Origin = Origin };
    }

    /// <summary>The rows in each bin.</summary>
    public int[] Counts(int rows)
    {
        var counts = new int[BinCount];
        Count(Bins, counts);
        counts[DefaultBin] += rows - Bins.Length;
        return counts;
    }

    private byte SparseBinAt(int row)
    {
        int at = SparseRows.AsSpan().BinarySearch(row);
        return at < 0 ? DefaultBin : Bins[at];
    }

    [MethodImpl(Jit.Hot)]
    private static void Count(byte[] bins, Span<int> counts)
    {
        foreach (byte bin in bins)
            counts[bin]++;
    }
}
