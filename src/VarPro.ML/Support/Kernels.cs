using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace VarPro.ML.Support;

/// <summary>
/// Vector arithmetic that adds in a fixed order, which the framework's own does not: every processor gives the same bits.
/// </summary>
internal static class Kernels
{
    /// <summary>The floats in a vector.</summary>
    public const int Lanes = 8;

    [MethodImpl(Jit.Hot)]
    public static unsafe double Dot(double[] first, double[] second, int count)
    {
        fixed (
            double* a = first.AsSpan(0, count),
                b = second.AsSpan(0, count)
        )
        {
            Vector256<double> even = default,
                odd = default;
            int i = 0;
            for (; i + 8 <= count; i += 8)
            {
                even += Vector256.Load(a + i) * Vector256.Load(b + i);
                odd += Vector256.Load(a + i + 4) * Vector256.Load(b + i + 4);
            }
            double sum = Total(even + odd);
            for (; i < count; i++)
                sum += a[i] * b[i];
            return sum;
        }
    }

    [MethodImpl(Jit.Hot)]
    public static double Dot(float[] first, float[] second)
    {
        Vector256<double> low = default,
            high = default;
        int i = 0;
        for (; i + Lanes <= first.Length; i += Lanes)
        {
            (Vector256<float> a, Vector256<float> b) = (At(first, i), At(second, i));
            low += Vector256.WidenLower(a) * Vector256.WidenLower(b);
            high += Vector256.WidenUpper(a) * Vector256.WidenUpper(b);
        }
        double sum = Total(low + high);
        for (; i < first.Length; i++)
            sum += (double)first[i] * second[i];
        return sum;
    }

    [MethodImpl(Jit.Hot)]
    public static double Sum(float[] values)
    {
        Vector256<double> lanes = default;
        int i = 0;
        for (; i + Lanes <= values.Length; i += Lanes)
            lanes += Vector256.WidenLower(At(values, i)) + Vector256.WidenUpper(At(values, i));
        double sum = Total(lanes);
        for (; i < values.Length; i++)
            sum += values[i];
        return sum;
    }

    /// <summary>The weighted sum of the squares in some rows.</summary>
    [MethodImpl(Jit.Hot)]
    public static double Squares(float[] values, float[] weights, int[] rows)
    {
        double sum = 0;
        foreach (int row in rows)
            sum += (double)weights[row] * values[row] * values[row];
        return sum;
    }

    public static float[] Times(float[] first, float[] second) => Times(first, second, new float[first.Length]);

    /// <summary>Writes the product, which may be one of the two, and returns it.</summary>
    [MethodImpl(Jit.Hot)]
    public static float[] Times(float[] first, float[] second, float[] product)
    {
        int i = 0;
        for (; i + Lanes <= product.Length; i += Lanes)
            (At(first, i) * At(second, i)).CopyTo(product, i);
        for (; i < product.Length; i++)
            product[i] = first[i] * second[i];
        return product;
    }

    [MethodImpl(Jit.Hot)]
    public static void AddTo(float[] target, float[] source, double multiple)
    {
        float factor = (float)multiple;
        int i = 0;
        for (; i + Lanes <= target.Length; i += Lanes)
            (At(target, i) + At(source, i) * factor).CopyTo(target, i);
        for (; i < target.Length; i++)
            target[i] += factor * source[i];
    }

    [MethodImpl(Jit.Hot)]
    public static void Shift(Span<float> values, double by)
    {
        int i = 0;
        for (; i + Lanes <= values.Length; i += Lanes)
            (Vector256.Create<float>(values[i..]) + Vector256.Create((float)by)).CopyTo(values[i..]);
        for (; i < values.Length; i++)
            values[i] += (float)by;
    }

    /// <summary>Takes the weighted mean away.</summary>
    public static void Centre(float[] values, float[] weights) => Shift(values, -Dot(values, weights) / Sum(weights));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> At(float[] values, int start) => Vector256.Create(values, start);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(Vector256<double> lanes) => lanes[0] + lanes[1] + lanes[2] + lanes[3];
}
