using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace System.Runtime.Intrinsics;

/// <summary>As much of .NET's own type as the kernels use, lane for lane the same, in parts of whatever width the runtime has.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Vector256<T>
    where T : unmanaged
{
    private fixed ulong _words[4];

    public static Vector256<T> Zero => default;

    public static Vector256<T> One => Vector256.Create(Vector<T>.One[0]);

    internal static int Count => 32 / sizeof(T);

    internal static int Parts => 32 / Vector<byte>.Count;

    public T this[int lane] => Lane(ref this, lane);

    public static Vector256<T> operator +(Vector256<T> left, Vector256<T> right)
    {
        for (int part = 0; part < Parts; part++)
            Part(ref left, part) += Part(ref right, part);
        return left;
    }

    public static Vector256<T> operator -(Vector256<T> left, Vector256<T> right)
    {
        for (int part = 0; part < Parts; part++)
            Part(ref left, part) -= Part(ref right, part);
        return left;
    }

    public static Vector256<T> operator *(Vector256<T> left, Vector256<T> right)
    {
        for (int part = 0; part < Parts; part++)
            Part(ref left, part) *= Part(ref right, part);
        return left;
    }

    public static Vector256<T> operator *(Vector256<T> left, T right) => left * Vector256.Create(right);

    public static Vector256<T> operator /(Vector256<T> left, Vector256<T> right)
    {
        for (int part = 0; part < Parts; part++)
            Part(ref left, part) /= Part(ref right, part);
        return left;
    }

    public static Vector256<T> operator &(Vector256<T> left, Vector256<T> right)
    {
        for (int word = 0; word < 4; word++)
            left._words[word] &= right._words[word];
        return left;
    }

    public static Vector256<T> operator |(Vector256<T> left, Vector256<T> right)
    {
        for (int word = 0; word < 4; word++)
            left._words[word] |= right._words[word];
        return left;
    }

    public static Vector256<T> operator ~(Vector256<T> vector)
    {
        for (int word = 0; word < 4; word++)
            vector._words[word] = ~vector._words[word];
        return vector;
    }

    /// <summary>For lanes of 64 bits alone.</summary>
    public static Vector256<T> operator <<(Vector256<T> vector, int bits)
    {
        for (int word = 0; word < 4; word++)
            vector._words[word] <<= bits;
        return vector;
    }

    /// <summary>For lanes of 64 bits alone.</summary>
    public static Vector256<T> operator >>>(Vector256<T> vector, int bits)
    {
        for (int word = 0; word < 4; word++)
            vector._words[word] >>= bits;
        return vector;
    }

    /// <summary>For lanes of 64 bits alone.</summary>
    public uint ExtractMostSignificantBits() =>
        (uint)(_words[0] >> 63 | _words[1] >> 63 << 1 | _words[2] >> 63 << 2 | _words[3] >> 63 << 3);

    public T GetElement(int lane) => this[lane];

    public Vector256<int> AsInt32() => Unsafe.As<Vector256<T>, Vector256<int>>(ref this);

    public Vector256<float> AsSingle() => Unsafe.As<Vector256<T>, Vector256<float>>(ref this);

    public readonly void Store(T* destination) => Unsafe.WriteUnaligned(destination, this);

    public readonly void CopyTo(T[] destination, int start) => CopyTo(destination.AsSpan(start));

    public readonly void CopyTo(Span<T> destination) =>
        Unsafe.WriteUnaligned(ref Unsafe.As<T, byte>(ref destination.Slice(0, Count)[0]), this);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ref T Lane(ref Vector256<T> vector, int lane) => ref Unsafe.Add(ref Unsafe.As<Vector256<T>, T>(ref vector), lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ref Vector<T> Part(ref Vector256<T> vector, int part) =>
        ref Unsafe.Add(ref Unsafe.As<Vector256<T>, Vector<T>>(ref vector), part);
}

internal static unsafe class Vector256
{
    public static Vector256<T> Create<T>(T value)
        where T : unmanaged
    {
        Vector256<T> vector = default;
        for (int lane = 0; lane < Vector256<T>.Count; lane++)
            Vector256<T>.Lane(ref vector, lane) = value;
        return vector;
    }

    public static Vector256<double> Create(double a, double b, double c, double d)
    {
        double* lanes = stackalloc double[] { a, b, c, d };
        return Load(lanes);
    }

    public static Vector256<T> Create<T>(T[] values, int start)
        where T : unmanaged => Create<T>(new ReadOnlySpan<T>(values, start, Vector256<T>.Count));

    public static Vector256<T> Create<T>(ReadOnlySpan<T> values)
        where T : unmanaged => MemoryMarshal.Read<Vector256<T>>(MemoryMarshal.AsBytes(values));

    public static Vector256<T> Load<T>(T* source)
        where T : unmanaged => Unsafe.ReadUnaligned<Vector256<T>>(source);

    public static Vector256<T> AndNot<T>(Vector256<T> left, Vector256<T> right)
        where T : unmanaged => left & ~right;

    public static Vector256<T> Equals<T>(Vector256<T> left, Vector256<T> right)
        where T : unmanaged
    {
        for (int part = 0; part < Vector256<T>.Parts; part++)
            Vector256<T>.Part(ref left, part) = Vector.Equals(Vector256<T>.Part(ref left, part), Vector256<T>.Part(ref right, part));
        return left;
    }

    public static Vector256<T> LessThan<T>(Vector256<T> left, Vector256<T> right)
        where T : unmanaged
    {
        for (int part = 0; part < Vector256<T>.Parts; part++)
            Vector256<T>.Part(ref left, part) = Vector.LessThan(Vector256<T>.Part(ref left, part), Vector256<T>.Part(ref right, part));
        return left;
    }

    public static Vector256<T> GreaterThan<T>(Vector256<T> left, Vector256<T> right)
        where T : unmanaged => LessThan(right, left);

    public static Vector256<T> GreaterThanOrEqual<T>(Vector256<T> left, Vector256<T> right)
        where T : unmanaged => LessThan(right, left) | Equals(left, right);

    public static Vector256<int> Max(Vector256<int> left, Vector256<int> right)
    {
        Vector256<int> isLess = LessThan(left, right);
        return (right & isLess) | AndNot(left, isLess);
    }

    public static Vector256<float> ConvertToSingle(Vector256<int> vector)
    {
        Vector256<float> singles = default;
        for (int lane = 0; lane < 8; lane++)
            ((float*)&singles)[lane] = ((int*)&vector)[lane];
        return singles;
    }

    public static (Vector256<ushort> Lower, Vector256<ushort> Upper) Widen(Vector256<byte> vector) =>
        (Widened((byte*)&vector), Widened((byte*)&vector + 16));

    public static Vector256<ushort> WidenLower(Vector256<byte> vector) => Widened((byte*)&vector);

    public static Vector256<uint> WidenLower(Vector256<ushort> vector) => Widened((ushort*)&vector);

    public static Vector256<uint> WidenUpper(Vector256<ushort> vector) => Widened((ushort*)&vector + 8);

    public static Vector256<double> WidenLower(Vector256<float> vector) => Widened((float*)&vector);

    public static Vector256<double> WidenUpper(Vector256<float> vector) => Widened((float*)&vector + 4);

    private static Vector256<ushort> Widened(byte* lanes)
    {
        Vector256<ushort> wide = default;
        for (int lane = 0; lane < 16; lane++)
            ((ushort*)&wide)[lane] = lanes[lane];
        return wide;
    }

    private static Vector256<uint> Widened(ushort* lanes)
    {
        Vector256<uint> wide = default;
        for (int lane = 0; lane < 8; lane++)
            ((uint*)&wide)[lane] = lanes[lane];
        return wide;
    }

    private static Vector256<double> Widened(float* lanes) => Create(lanes[0], lanes[1], lanes[2], lanes[3]);
}
