using System.Runtime.CompilerServices;

namespace VarPro.ML.Support;

internal static class Jit
{
    /// <summary>
    /// Marks a hot loop. A first fit ends before tiered compilation would reach it, so it is optimised at once. That would also keep it
    /// from being precompiled, so the tool's own build goes without, as does .NET Framework, which has no tiers.
    /// </summary>
#if NET && !PRECOMPILED
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
#else
    public const MethodImplOptions Hot = 0;
#endif
}
