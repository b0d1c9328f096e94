using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace VarPro.ML.Running;

/// <summary>
/// Vector arithmetic that adds in a fixed order, which the framework's own does not: every processor gives the same bits.
/// </summary>
internal static class Kernels
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
            even += odd;
            double sum = even[0] + even[1] + even[2] + even[3];
            for (; i < count; i++)
                sum += a[i] * b[i];
            return sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(float[] first, float[] second)
    {
        double sum = 0;
        for (int i = 0; i < first.Length; i++)
            sum += (double)first[i] * second[i];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(float[] values)
    {
        double sum = 0;
        foreach (float value in values)
            sum += value;
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Times(float[] first, float[] second)
    {
        var product = new float[first.Length];
        for (int i = 0; i < product.Length; i++)
            product[i] = first[i] * second[i];
        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTo(float[] target, float[] source, double multiple)
    {
        float factor = (float)multiple;
        for (int i = 0; i < target.Length; i++)
            target[i] += factor * source[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Shift(float[] values, double by)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] += (float)by;
    }

    /// <summary>Takes the weighted mean away.</summary>
    public static void Centre(float[] values, float[] weights) => Shift(values, -Dot(values, weights) / Sum(weights));
}
