using System.Runtime.CompilerServices;
using static VarPro.ML.Support.Hashing;

namespace VarPro.ML.Support;

/// <summary>The independent random streams of one fit.</summary>
internal enum RandomStream
{
    RowSample = 1,
    GuidanceSplits = 3,
    Elimination,
    PaperSplits,
    PaperTrees,
    Branches,
    Folds,
    FoldRows,
    ForestSplits,
    ForestTrees,
    BinSample,
    RuleExamples,
    LevelOrder = 15,
    Explanation,
    Familiarity,
    OwnTrees,
    Resamples,
}

/// <summary>
/// SplitMix64. Every unit of parallel work gets its own generator from (seed, stream, index),
/// so results depend neither on the thread count nor on the runtime's <see cref="Random"/>.
/// </summary>
internal struct Rng
{
    private const ulong Golden = 0x9E3779B97F4A7C15;
    private ulong _state;

    public Rng(int seed, RandomStream stream, int index = 0) => _state = Mix(Mix(Mix((uint)seed + Golden) + (ulong)stream) + (uint)index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits() => Mix(_state += Golden);

    /// <summary>Uniform on 0 to <paramref name="bound"/> - 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int bound) => (int)(((NextBits() >> 32) * (uint)bound) >> 32);

    /// <summary>A generator of its own, whose use leaves this one's later draws alone.</summary>
    public Rng Next() => new() { _state = NextBits() };

    /// <summary>Uniform on [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Moves a uniform sample of <paramref name="count"/> items, in random order, to the front.</summary>
    [MethodImpl(Jit.Hot)]
    public void ShuffleFront(Span<int> items, int count)
    {
        for (int i = 0; i < count; i++)
        {
            int j = i + Next(items.Length - i);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }

    /// <summary>Copies each item with the chance that keeps about <paramref name="wanted"/>, in order. The spans may be the same.</summary>
    [MethodImpl(Jit.Hot)]
    public Span<int> Thin(ReadOnlySpan<int> items, int wanted, Span<int> kept)
    {
        int count = items.Length;
        if (wanted >= count)
        {
            items.CopyTo(kept);
            return kept[..count];
        }
        ulong below = (ulong)(wanted / (double)count * (1UL << 32));
        count = 0;
        foreach (int item in items)
        {
            kept[count] = item;
            count += Reals.One(NextBits() >> 32 < below);
        }
        return kept[..Math.Max(1, count)];
    }

    /// <summary>
    /// Deals each item to <paramref name="kept"/> with the chance that keeps about <paramref name="wanted"/>, or else to the
    /// rest.
    /// </summary>
    /// <returns>How many were kept.</returns>
    [MethodImpl(Jit.Hot)]
    public int Deal(ReadOnlySpan<int> items, int wanted, Span<int> kept, Span<int> rest)
    {
        // One draw serves four items.
        ulong below = (ulong)(wanted / (double)items.Length * (1 << 16));
        ulong bits = 0;
        int count = 0;
        for (int i = 0; i < items.Length; i++, bits >>= 16)
        {
            if (i % 4 == 0)
                bits = NextBits();
            kept[count] = rest[i - count] = items[i];
            count += Reals.One((ushort)bits < below);
        }
        return count;
    }

    public int[] Permutation(int count)
    {
        int[] items = Indices.Upto(count);
        ShuffleFront(items, count);
        return items;
    }
}
