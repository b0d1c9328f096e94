using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static VarPro.ML.Support.Kernels;

namespace VarPro.ML.Trees;

/// <summary>
/// Finds the best threshold of eight dense numeric columns at once, one column to a vector lane.
/// It uses only lane-wise IEEE operations at a fixed width, so hardware without vectors gives the same bits.
/// </summary>
internal sealed unsafe class ThresholdFinder
{
    private const int Bins = 64,
        BinFloats = 2 * Lanes,
        PairFloats = Bins * BinFloats,
        Room = (NodeResponse.MaxOutputs + 1) / 2 * PairFloats;

    // Layout [channel pair][bin][slot][2]; a bin of a pair is one cache line. Then come a scan's two results, and slack for aligning.
    private readonly float[] _storage = new float[Room + 2 * Lanes + 16];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Handles(BinnedColumn column) => column.SparseRows is null && !column.IsCategorical && column.BinCount <= Bins;

    /// <summary>Replaces <paramref name="best"/> if one of up to eight candidates gains more.</summary>
    [MethodImpl(Jit.Hot)]
    public void Improve(
        BinnedColumn[] columns,
        ReadOnlySpan<int> candidates,
        ReadOnlySpan<int> rows,
        NodeResponse node,
        float minLeaf,
        ref SplitChoice best
    )
    {
        int bins = 0;
        bool anyMissing = false;
        foreach (int candidate in candidates)
        {
            bins = Math.Max(bins, columns[candidate].BinCount);
            anyMissing |= columns[candidate].MissingRows > 0;
        }
        fixed (float* storage = _storage)
        {
            float* histogram = (float*)(((nuint)storage + 63) & ~(nuint)63);
            for (int pair = 0; pair < node.PairCount; pair++)
            {
                new Span<float>(histogram + pair * PairFloats, bins * BinFloats).Clear();
                Fill(columns, candidates, rows, node.Pairs[pair]!, histogram + pair * PairFloats);
            }

            float* gains = histogram + Room;
            int* lastBins = (int*)(gains + Lanes);

            // The scan from bin 0 sends missing values left; the scan from bin 1 sends them right.
            for (int first = 0; first <= (anyMissing ? 1 : 0); first++)
            {
                Scan(histogram, first, bins, node, minLeaf, gains, lastBins);
                int winner = -1;
                for (int slot = 0; slot < candidates.Length; slot++)
                {
                    double gain = gains[LaneOf(slot)] * node.Weight;
                    if (gain > best.Gain)
                        (winner, best.Gain) = (slot, gain);
                }
                if (winner >= 0)
                {
                    (best.Column, best.LeftBins) = (
                        candidates[winner],
                        LeftBins(histogram + 2 * winner, first, lastBins[LaneOf(winner)], bins, node)
                    );
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LaneOf(int slot) => 2 * (slot & 3) + (slot >> 2);

    private static BinSet LeftBins(float* weights, int first, int last, int bins, NodeResponse node)
    {
        // Cut in the middle of a run of empty bins, which held-out rows may fill.
        int nextFilled = last + 1;
        while (nextFilled < bins - 1 && weights[nextFilled * BinFloats] == 0)
            nextFilled++;
        BinSet left = BinSet.Range(1, last == 0 ? 0 : (last + nextFilled - 1) / 2);
        bool missingLeft = first == 0;
        if (weights[0] == 0)
        {
            // No missing value here to learn from: they follow the larger side.
            float leftWeight = 0;
            for (int bin = 1; bin <= last; bin++)
                leftWeight += weights[bin * BinFloats];
            missingLeft = 2 * leftWeight >= node.Weight;
        }
        if (missingLeft)
            left.Add(BinnedColumn.MissingBin);
        return left;
    }

    [MethodImpl(Jit.Hot | MethodImplOptions.NoInlining)]
    private static void Fill(BinnedColumn[] columns, ReadOnlySpan<int> candidates, ReadOnlySpan<int> rows, float[] pairs, float* histogram)
    {
        // Four columns a pass keeps every pointer in a register. Spare slots repeat the last column.
        for (int slot = 0, last = candidates.Length - 1; slot <= last; slot += 4)
        {
            fixed (
                byte* a = columns[candidates[slot]].Bins,
                    b = columns[candidates[Math.Min(slot + 1, last)]].Bins
            )
            fixed (
                byte* c = columns[candidates[Math.Min(slot + 2, last)]].Bins,
                    d = columns[candidates[Math.Min(slot + 3, last)]].Bins
            )
            fixed (int* row = rows)
            fixed (float* values = pairs)
                FillFour(a, b, c, d, row, (Vector2*)values, rows.Length, (Vector2*)histogram + slot);
        }
    }

    [MethodImpl(Jit.Hot | MethodImplOptions.NoInlining)]
    private static void FillFour(byte* a, byte* b, byte* c, byte* d, int* rows, Vector2* values, nint count, Vector2* cells)
    {
        for (nint i = 0; i < count; i++)
        {
            nint row = rows[i];
            Vector2 value = values[i];
            cells[(nint)a[row] * Lanes] += value;
            cells[(nint)b[row] * Lanes + 1] += value;
            cells[(nint)c[row] * Lanes + 2] += value;
            cells[(nint)d[row] * Lanes + 3] += value;
        }
    }

    /// <summary>For centred outputs, a split gains (node weight) x (sum of squared left sums) / (left weight x right weight).</summary>
    [MethodImpl(Jit.Hot | MethodImplOptions.NoInlining), SkipLocalsInit]
    private static void Scan(float* histogram, int first, int bins, NodeResponse node, float minLeaf, float* gains, int* lastBins)
    {
        int outputs = node.Outputs;
        Vector256<float>* moreSums = stackalloc Vector256<float>[NodeResponse.MaxOutputs];
        for (int output = 1; output < outputs; output++)
            moreSums[output] = Vector256<float>.Zero;
        Vector256<float> total = Vector256.Create((float)node.Weight),
            least = Vector256.Create(minLeaf);
        Vector256<float> weight = default,
            sum = default,
            best = default;
        Vector256<int> bestBin = default;
        for (int bin = first; bin < bins - 1; bin++)
        {
            float* cells = histogram + bin * BinFloats;
            weight += Evens(cells);
            sum += Odds(cells);
            Vector256<float> squares = sum * sum;
            for (int output = 1; output < outputs; output++)
            {
                float* pair = cells + (output + 1) / 2 * PairFloats;
                Vector256<float> more = moreSums[output] += (output & 1) == 1 ? Evens(pair) : Odds(pair);
                squares += more * more;
            }
            Vector256<float> rest = total - weight;
            Vector256<float> allowed = Vector256.GreaterThanOrEqual(weight, least) & Vector256.GreaterThanOrEqual(rest, least);
            // Gains are not negative, so their bits order as integers, whose maximum is one fast instruction.
            Vector256<int> gain = ((squares / (weight * rest)) & allowed).AsInt32();
            bestBin = Vector256.Max(bestBin, Vector256.GreaterThan(gain, best.AsInt32()) & Vector256.Create(bin));
            best = Vector256.Max(best.AsInt32(), gain).AsSingle();
        }
        best.Store(gains);
        bestBin.Store(lastBins);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Evens(float* cells) =>
        ((Vector256.Load((ulong*)cells) & Vector256.Create(0xFFFFFFFFUL)) | (Vector256.Load((ulong*)cells + 4) << 32)).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Odds(float* cells) =>
        ((Vector256.Load((ulong*)cells) >>> 32) | (Vector256.Load((ulong*)cells + 4) & Vector256.Create(0xFFFFFFFF00000000UL))).AsSingle();
}
