using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VarPro.ML.Support;

/// <summary>Sorting a sample of every column is most of the cost of binning, and comparison sorts mispredict.</summary>
internal static class RadixSort
{
    private const ulong SignBit = 1UL << 63;

    /// <summary>Moves the values that are not NaN to the front, ascending, and returns them.</summary>
    [MethodImpl(Jit.Hot)]
    public static Span<double> SortPresent(Span<double> values)
    {
        Span<ulong> keys = MemoryMarshal.Cast<double, ulong>(values);
        int count = 0;
        ulong any = 0,
            all = ulong.MaxValue;
        foreach (double value in values)
        {
            if (double.IsNaN(value))
                continue;
            // Adding zero turns -0 into 0. Negating the negatives makes the bits sort as the numbers do.
            ulong bits = BitConverter.DoubleToUInt64Bits(value + 0.0);
            ulong negative = (ulong)((long)bits >> 63);
            ulong key = (((bits & ~SignBit) ^ negative) - negative) ^ SignBit;
            keys[count++] = key;
            (any, all) = (any | key, all & key);
        }

        ulong[] rented = ArrayPool<ulong>.Shared.Rent(count);
        Span<ulong> from = keys[..count],
            to = rented.AsSpan(0, count);
        Span<int> starts = stackalloc int[256];
        for (int shift = 0; shift < 64; shift += 8)
        {
            if ((byte)((any ^ all) >> shift) == 0)
                continue;
            starts.Clear();
            foreach (ulong key in from)
                starts[(byte)(key >> shift)]++;
            for (int digit = 0, total = 0; digit < 256; digit++)
                (starts[digit], total) = (total, total + starts[digit]);
            foreach (ulong key in from)
                to[starts[(byte)(key >> shift)]++] = key;
            Span<ulong> sorted = to;
            to = from;
            from = sorted;
        }
        for (int i = 0; i < count; i++)
        {
            long signed = (long)(from[i] ^ SignBit);
            keys[i] = (ulong)((signed ^ (signed >> 63)) - (signed >> 63)) | ((ulong)signed & SignBit);
        }
        ArrayPool<ulong>.Shared.Return(rented);
        return values[..count];
    }
}
