using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>Finds rows whose features repeat each other's when chance would not, as after oversampling or a join.</summary>
internal static class RepeatedRows
{
    // Fewer repeats than this share of the rows cannot make noise look like signal.
    private const double LeastShare = 0.02;

    // Equal rows are chance if independent columns would give a row like them this often in the table.
    private const double MostExpectedRows = 0.05;

    // A pattern that fills more than this share of the table is a common kind of row.
    private const double LargestShare = 0.05;

    // Rows may agree on half of the columns this many times as often as independent columns would.
    private const double RoomForCorrelation = 10;

    /// <summary>A unit for each set of repeats and for each other row; null if there are too few repeats to matter.</summary>
    public static RowUnits? Find(InputColumns columns, FitContext context)
    {
        // The parts of a date follow from it, and would count as further coincidences.
        columns = columns with { Own = Array.FindAll(columns.Own, each => each.Column.Origin?.Part is null) };
        int rows = columns.Weights.Length;
        if (AreMostlyDistinct(columns, context))
            return null;
        ulong[][] halves = [new ulong[rows], new ulong[rows]];
        context.ForEach(2, (half, _) => AddHashes(columns, half, halves[half]), reportProgress: false);
        ulong[] hashes = [.. halves[0]];
        for (int row = 0; row < rows; row++)
            hashes[row] += halves[1][row];
        Dictionary<ulong, int> counts = Count(hashes);
        if (counts.Count > (1 - LeastShare) * rows)
            return null;

        // Where rows agree by chance, many more agree on half of the columns than on all.
        Dictionary<ulong, int>[] ofHalves = Array.ConvertAll(halves, Count);
        double pairs = Pairs(counts);
        if (Array.TrueForAll(ofHalves, half => Pairs(half) > 2 * pairs))
            return null;

        double[][] chances = [Chances(columns, 0), Chances(columns, 1)];
        bool IsRepeat(int row) =>
            counts[hashes[row]] <= Math.Max(2, LargestShare * rows)
            && rows * chances[0][row] * chances[1][row] < MostExpectedRows
            && Enumerable
                .Range(0, 2)
                .All(half => ofHalves[half][halves[half][row]] <= 2 * counts[hashes[row]] + RoomForCorrelation * rows * chances[half][row]);
        RowUnits units = RowUnits.Of(Enumerable.Range(0, rows).Select(row => IsRepeat(row) ? hashes[row] : (ulong?)null));
        return units.Count <= (1 - LeastShare) * rows ? units : null;
    }

    /// <summary>A hash of each row's features.</summary>
    public static ulong[] Hashes(InputColumns columns)
    {
        var hashes = new ulong[columns.Weights.Length];
        AddHashes(columns, 0, hashes);
        AddHashes(columns, 1, hashes);
        return hashes;
    }

    /// <summary>The usual case, shown in borrowed room: each row sets one of many bits by its hash, and few find theirs set.</summary>
    [MethodImpl(Jit.Hot)]
    private static bool AreMostlyDistinct(InputColumns columns, FitContext context)
    {
        using VectorPool.Loan loan = context.Vectors.Borrow(columns.Weights.Length);
        double[][] halves = [loan.Doubles(), loan.Doubles()];
        Span<ulong> Half(int half) => MemoryMarshal.Cast<double, ulong>(halves[half].AsSpan());
        context.ForEach(2, (half, _) => AddHashes(columns, half, Half(half)), reportProgress: false);
        Span<ulong> hashes = Half(0);
        Span<ulong> bits = Half(1);
        for (int row = 0; row < hashes.Length; row++)
            (hashes[row], bits[row]) = (hashes[row] + bits[row], 0);
        long alreadySet = 0;
        foreach (ulong hash in hashes)
        {
            ref ulong word = ref bits[(int)((hash >> 32) * (ulong)bits.Length >> 32)];
            alreadySet += (long)(word >> (int)(hash & 63) & 1);
            word |= 1UL << (int)(hash & 63);
        }
        return alreadySet < LeastShare * hashes.Length;
    }

    [MethodImpl(Jit.Hot)]
    private static Dictionary<ulong, int> Count(ulong[] hashes)
    {
        var counts = new Dictionary<ulong, int>(hashes.Length);
        foreach (ulong hash in hashes)
            counts[hash] = counts.GetValueOrDefault(hash) + 1;
        return counts;
    }

    private static double Pairs(Dictionary<ulong, int> counts) => counts.Values.Sum(count => count * (count - 1.0) / 2);

    /// <summary>The chance of each row's values in every second column, if the columns were independent.</summary>
    private static double[] Chances(InputColumns columns, int half)
    {
        var chances = new double[columns.Weights.Length];
        double shared = 0;
        foreach ((_, BinnedColumn column) in columns.Own.Where((_, index) => index % 2 == half))
        {
            double[] logs = Array.ConvertAll(column.Counts(chances.Length), count => Math.Log(count / (double)chances.Length));
            double usual = column.SparseRows is null ? 0 : logs[column.DefaultBin];
            shared += usual;
            for (int entry = 0; entry < column.Bins.Length; entry++)
                chances[column.SparseRows?[entry] ?? entry] += logs[column.Bins[entry]] - usual;
        }
        foreach (ManyLevels column in columns.ManyLevels.Where((_, index) => (columns.Own.Length + index) % 2 == half))
        {
            int[] counts = column.Counts();
            for (int row = 0; row < chances.Length; row++)
                chances[row] += Math.Log(counts[column.LevelOfRow[row]] / (double)chances.Length);
        }
        return Array.ConvertAll(chances, log => Math.Exp(log + shared));
    }

    /// <summary>A hash of each row over every second column.</summary>
    [MethodImpl(Jit.Hot)]
    private static void AddHashes(InputColumns columns, int half, Span<ulong> hashes)
    {
        Span<ulong> ofBin = stackalloc ulong[256];
        for (int index = half; index < columns.Own.Length + columns.ManyLevels.Length; index += 2)
        {
            ulong salt = (ulong)(index + 1) << 32;
            if (index >= columns.Own.Length)
            {
                int[] levels = columns.ManyLevels[index - columns.Own.Length].LevelOfRow;
                for (int row = 0; row < hashes.Length; row++)
                    hashes[row] += Hashing.Mix(salt + (uint)levels[row]);
                continue;
            }
            BinnedColumn column = columns.Own[index].Column;
            byte[] bins = column.Bins;
            int[]? rows = column.SparseRows;
            for (int bin = 0; bin < column.BinCount; bin++)
                ofBin[bin] = Hashing.Mix(salt + (uint)bin);
            for (int entry = 0; entry < bins.Length; entry++)
                hashes[rows is null ? entry : rows[entry]] += ofBin[bins[entry]];
        }
    }
}
