using System.Numerics;
using System.Runtime.CompilerServices;

namespace System;

/// <summary>Members of .NET that neither .NET Standard nor the Polyfill package has.</summary>
internal static class MissingMembers
{
    extension(double)
    {
        public static bool IsFinite(double value) => !double.IsNaN(value) && !double.IsInfinity(value);

        public static double MinNumber(double a, double b) => double.IsNaN(b) || a < b ? a : b;

        public static double MaxNumber(double a, double b) => double.IsNaN(b) || a > b ? a : b;
    }

    extension(float)
    {
        /// <summary>For a finite value.</summary>
        public static unsafe float BitIncrement(float value)
        {
            int bits = value == 0 ? 1 : *(int*)&value + (value > 0 ? 1 : -1);
            return *(float*)&bits;
        }
    }

    extension(Math)
    {
        public static double BitDecrement(double value) =>
            double.IsNaN(value) || double.IsNegativeInfinity(value) ? value
            : value == 0 ? -double.Epsilon
            : BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) + (value > 0 ? -1 : 1));

        public static double CopySign(double size, double sign) =>
            BitConverter.DoubleToInt64Bits(sign) < 0 ? -Math.Abs(size) : Math.Abs(size);
    }

    extension(Array)
    {
        public static void Fill<T>(T[] array, T value) => array.AsSpan().Fill(value);

        public static void Clear(Array array) => Array.Clear(array, 0, array.Length);
    }

    extension(BitOperations)
    {
        public static int PopCount(uint bits)
        {
            int count = 0;
            for (; bits != 0; bits &= bits - 1)
                count++;
            return count;
        }
    }

    extension(Unsafe)
    {
        public static TTo BitCast<TFrom, TTo>(TFrom value) => Unsafe.As<TFrom, TTo>(ref value);
    }

    public static Span<T> AsSpan<T>(this T[] array, Range range)
    {
        (int start, int length) = range.GetOffsetAndLength(array.Length);
        return new Span<T>(array, start, length);
    }

    public static int Count<T>(this ReadOnlySpan<T> values, T wanted)
        where T : IEquatable<T>
    {
        int count = 0;
        foreach (T value in values)
            count += value.Equals(wanted) ? 1 : 0;
        return count;
    }
}
