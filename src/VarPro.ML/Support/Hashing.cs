using System.Runtime.CompilerServices;

namespace VarPro.ML.Support;

/// <summary>64-bit hashes that are the same in every process, which the framework's are not.</summary>
internal static class Hashing
{
    /// <summary>SplitMix64's finaliser.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    [MethodImpl(Jit.Hot)]
    public static ulong Of(ReadOnlySpan<char> text)
    {
        ulong hash = 1;
        foreach (char letter in text)
            hash = Mix(hash + letter);
        return hash;
    }
}
