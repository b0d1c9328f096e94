using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>Draws split candidates in proportion to their split weights, by Walker's alias method. Immutable.</summary>
internal sealed class ColumnSampler
{
    private readonly int[] _column,
        _alias;
    private readonly uint[] _keep;

    /// <param name="weights">One per column. A column of weight zero is never drawn.</param>
    public ColumnSampler(double[] weights)
        : this(Indices.Upto(weights.Length), weights) { }

    /// <param name="columns">Some columns.</param>
    /// <param name="weights">One for each of them.</param>
    [MethodImpl(Jit.Hot)]
    public ColumnSampler(int[] columns, double[] weights)
    {
        if (Array.IndexOf(weights, 0) >= 0)
            (columns, weights) = Positive(columns, weights);
        double total = weights.Sum();
        EffectiveColumns = total > 0 ? total * total / Kernels.Dot(weights, weights, weights.Length) : 0;
        _column = columns;
        _alias = [.. columns];
        int count = _column.Length,
            smalls = 0,
            larges = 0;
        _keep = new uint[count];
        var mass = new double[count];
        var small = new int[count];
        var large = new int[count];
        for (int i = 0; i < count; i++)
        {
            mass[i] = weights[i] / total * count;
            (mass[i] < 1 ? ref small[smalls++] : ref large[larges++]) = i;
        }
        while (smalls > 0 && larges > 0)
        {
            int low = small[--smalls],
                high = large[--larges];
            (_keep[low], _alias[low]) = ((uint)(mass[low] * uint.MaxValue), _column[high]);
            mass[high] -= 1 - mass[low];
            (mass[high] < 1 ? ref small[smalls++] : ref large[larges++]) = high;
        }
    }

    /// <summary>How many equally weighted columns would be as varied as these weights.</summary>
    public double EffectiveColumns { get; }

    /// <summary>A weight that strongly favours a column that does well alone, and still leaves the others a chance.</summary>
    public static double WeightOfChiSquare(double chiSquare) => 1 + Math.Min(chiSquare * chiSquare, 10_000);

    /// <summary>Fills <paramref name="drawn"/> with distinct columns and counts them. Very uneven weights give fewer.</summary>
    /// <param name="drawn">Its length is the number wanted.</param>
    /// <param name="taken">One flag per column, all false before and after.</param>
    /// <param name="random">The tree's generator.</param>
    [MethodImpl(Jit.Hot)]
    public int Draw(Span<int> drawn, bool[] taken, ref Rng random)
    {
        int count = 0,
            wanted = Math.Min(drawn.Length, _column.Length);
        for (int tries = 3 * drawn.Length; count < wanted && tries > 0; tries--)
        {
            ulong bits = random.NextBits();
            int slot = (int)(((bits >> 32) * (uint)_column.Length) >> 32);
            int keep = -Reals.One((uint)bits < _keep[slot]);
            int column = (_column[slot] & keep) | (_alias[slot] & ~keep);
            drawn[count] = column;
            count += Reals.One(!taken[column]);
            taken[column] = true;
        }
        foreach (int column in drawn[..count])
            taken[column] = false;
        return count;
    }

    private static (int[] Columns, double[] Weights) Positive(int[] columns, double[] weights) =>
        ([.. columns.Where((_, place) => weights[place] > 0)], Array.FindAll(weights, weight => weight > 0));
}
