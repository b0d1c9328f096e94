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
    private int _leaves;

    public BinnedTable Table => table;

    public RowRouter Router => router;

    /// <summary>Room for a rule set to reorder its rows.</summary>
    public int[] RowBuffer { get; private set; } = [];

    /// <summary>For the rows that have been placed since the last <see cref="Start"/>, their leaf.</summary>
    public int[] RuleOfRow { get; } = new int[table.Rows];

    /// <summary>By leaf, its weight and then each output's sum.</summary>
    public ReadOnlySpan<double> Inside => _inside.AsSpan(0, _leaves * _width);

    /// <summary>Sets the sums of a rule set to zero.</summary>
    public void Start(RuleSet rules, float[][] outputs)
    {
        (_outputs, _width, _leaves) = (outputs, outputs.Length + 1, rules.Leaves);
        Reset(ref _inside, _leaves * _width);
        Reset(ref _added, rules.PairVariable.Length * _width);
    }

    public void Compute(RuleSet rules, ReadOnlySpan<int> rows, float[][] outputs)
    {
        Start(rules, outputs);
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
    public void Place(int rule, ReadOnlySpan<int> rows)
    {
        int[] ruleOfRow = RuleOfRow;
        foreach (int row in rows)
            ruleOfRow[row] = rule;
    }

    [MethodImpl(Jit.Hot)]
    public void AddInside(int rule, ReadOnlySpan<int> rows)
    {
        Place(rule, rows);
        Add(rows, _inside.AsSpan(rule * _width, _width));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddReleased(int pair, ReadOnlySpan<int> rows) => Add(rows, _added.AsSpan(pair * _width, _width));

    [MethodImpl(Jit.Hot)]
    private void Add(ReadOnlySpan<int> rows, Span<double> sums)
    {
        for (int output = 0; output < _outputs.Length; output++)
        {
            (double weight, double sum) = MeanForest.Totals(rows, _outputs[output], table.Weights);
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
