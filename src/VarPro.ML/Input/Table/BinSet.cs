using System.Runtime.CompilerServices;

namespace VarPro.ML.Input;

/// <summary>A set of the 256 bins. Thresholds, category subsets and the way missing values go are all such sets.</summary>
internal unsafe struct BinSet
{
    public const int Words = 4;

    private fixed ulong _words[Words];

    public static BinSet Range(int first, int last)
    {
        BinSet set = default;
        for (int word = first >> 6; word <= last >> 6 && first <= last; word++)
        {
            int low = Math.Max(first - (word << 6), 0),
                high = Math.Min(last - (word << 6), 63);
            set._words[word] = (ulong.MaxValue << low) & (ulong.MaxValue >> (63 - high));
        }
        return set;
    }

    public readonly ulong Word(int index) => _words[index];

    public void Add(int bin) => _words[bin >> 6] |= 1UL << bin;

    /// <summary>1 if the bin is in the set, else 0, so that callers need no branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Bit(nuint bin) => (int)(_words[bin >> 6] >> (int)bin) & 1;

    public readonly bool Contains(int bin) => Bit((nuint)bin) != 0;
}
