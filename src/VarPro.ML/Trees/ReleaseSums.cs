using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>
/// Weights and weighted sums of the outputs, for each rule's region and for the rows that each release adds to it.
/// One per worker, refilled for every rule set.
/// </summary>
internal sealed class ReleaseSums(BinnedTable table, RowRouter router)
{
    private double[] _inside = [],
        _added = [];
    private float[][] _outputs = [];
    private int _width;

    public BinnedTable Table => table;

    public RowRouter Router => router;

    /// <summary>Room for a rule set to reorder its rows.</summary>
    public int[] RowBuffer { get; private set; } = [];

    /// <summary>For the rows of the last <see cref="Compute"/>, their leaf.</summary>
    public int[] RuleOfRow { get; } = new int[table.Rows];

    public void Compute(RuleSet rules, ReadOnlySpan<int> rows, float[][] outputs)
    {
        (_outputs, _width) = (outputs, outputs.Length + 1);
        Reset(ref _inside, (rules.Splits.Length + 1) * _width);
        Reset(ref _added, rules.PairVariable.Length * _width);
        if (RowBuffer.Length < rows.Length)
            RowBuffer = new int[Math.Min(table.Rows, 2 * rows.Length)];
        rules.Release(rows, this);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Weight(int rule) => _inside[rule * _width];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sum(int rule, int output) => _inside[rule * _width + 1 + output];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ReleasedWeight(int rule, int pair) => Weight(rule) + _added[pair * _width];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ReleasedSum(int rule, int pair, int output) => Sum(rule, output) + _added[pair * _width + 1 + output];

    /// <summary>The region's mean minus the released region's mean. The region must not be empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Difference(int rule, int pair, int output) =>
        Sum(rule, output) / Weight(rule) - ReleasedSum(rule, pair, output) / ReleasedWeight(rule, pair);

    [MethodImpl(Jit.Hot)]
    public void AddInside(int rule, ReadOnlySpan<int> rows)
    {
        int[] ruleOfRow = RuleOfRow;
        foreach (int row in rows)
            ruleOfRow[row] = rule;
        Add(rows, _inside.AsSpan(rule * _width, _width));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddReleased(int pair, ReadOnlySpan<int> rows) => Add(rows, _added.AsSpan(pair * _width, _width));

    [MethodImpl(Jit.Hot)]
    private unsafe void Add(ReadOnlySpan<int> rows, Span<double> sums)
    {
        for (int output = 0; output < _outputs.Length; output++)
        {
            double weight = 0,
                sum = 0;
            fixed (
                float* values = _outputs[output],
                    weights = table.Weights
            )
            {
                foreach (int row in rows)
                {
                    weight += weights[row];
                    sum += weights[row] * values[row];
                }
            }
            sums[1 + output] += sum;
            if (output == 0)
                sums[0] += weight;
        }
    }

    private static void Reset(ref double[] sums, int length)
    {
        if (sums.Length < length)
            sums = new double[2 * length];
        else
            Array.Clear(sums, 0, length);
    }
}
