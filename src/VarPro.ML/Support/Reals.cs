using System.Runtime.CompilerServices;

namespace VarPro.ML.Support;

/// <summary>Lets one piece of generic code serve float and double at no cost.</summary>
internal static class Reals
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ToDouble<T>(T value)
        where T : struct => typeof(T) == typeof(float) ? (float)(object)value : (double)(object)value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int One(bool condition) => Unsafe.BitCast<bool, byte>(condition);
}
