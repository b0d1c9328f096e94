using System.Runtime.CompilerServices;
using VarPro.ML.Data;
using VarPro.ML.Rules;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>
/// Sums over held-out rows. For a row and a variable, the move d is how far releasing the variable shifts the row's
/// prediction, averaged over the chains that held the row out; e is the row's residual. Then the gain (e + d) d is
/// positive on average only if the moves point toward the truth.
/// </summary>
internal sealed class HeldOutTally
{
    /// <summary>For each variable and output: the sums of d², of the gain, and of its square by unit and by row.</summary>
    public const int Move = 0,
        Gain = 1,
        UnitSquares = 2,
        RowSquares = 3,
        Sums = 4;

    // A run of rows is as long as keeps its moves in the processor's cache.
    private const int MovesInRun = 1 << 18,
        ShortestRun = 32,
        LongestRun = 1024;

    private readonly BinnedTable _table;
    private readonly RowSplits _splits;
    private readonly Link[][] _chains;
    private readonly int[] _indexOf;
    private readonly float[][] _labels;
    private readonly int _outputs,
        _variables,
        _runRows;

    // By variable, output and row of the run; the residuals by output and row.
    private readonly float[] _moves,
        _residuals,
        _shares,
        _rowGains,
        _weights;
    private readonly bool[] _endsUnit;
    private readonly double[] _openUnitGains;
    private readonly int[] _heldOut;
    private int[] _placeOfRow = [];
    private Link? _link;

    /// <param name="table">The table.</param>
    /// <param name="splits">Which rows each chain held out.</param>
    /// <param name="chains">The chains.</param>
    /// <param name="indexOf">Each variable's place among those that the chains mention, or -1.</param>
    /// <param name="labels">The outputs.</param>
    public HeldOutTally(BinnedTable table, RowSplits splits, Link[][] chains, int[] indexOf, float[][] labels)
    {
        (_table, _splits, _chains, _indexOf, _labels, _outputs, _variables) = (
            table,
            splits,
            chains,
            indexOf,
            labels,
            labels.Length,
            indexOf.Max() + 1
        );
        _runRows = Math.Clamp(MovesInRun / Math.Max(1, _variables * _outputs), ShortestRun, LongestRun);
        (_moves, _residuals) = (new float[_variables * _outputs * _runRows], new float[_outputs * _runRows]);
        (_shares, _rowGains, _weights, _endsUnit, _heldOut) = (
            new float[_runRows],
            new float[_runRows],
            new float[_runRows],
            new bool[_runRows],
            new int[_runRows]
        );
        _openUnitGains = new double[_variables * (_outputs + 1) + 1];
        (ByVariable, Totals) = (new double[_variables * (_outputs + 1) * Sums], new double[_outputs + 3]);
    }

    /// <summary>By variable, then output (with a last cell for all together), then sum.</summary>
    public double[] ByVariable { get; }

    /// <summary>Each output's sum of e², then the rows' weight, then the sum of label times prediction and of its square by unit.</summary>
    public double[] Totals { get; }

    /// <summary>Starts afresh, and adds up the units from <paramref name="first"/> to <paramref name="end"/> - 1.</summary>
    public void Count(int first, int end, Workspace workspace, CancellationToken cancellation)
    {
        Array.Clear(ByVariable);
        Array.Clear(Totals);
        _placeOfRow = workspace.Sample;
        RowUnits units = _table.Units;
        LeafVisitor addLeaf = AddLeaf;
        for (int start = units.Start[first]; start < units.Start[end]; start += _runRows)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<int> rows = units.Rows.AsSpan(start, Math.Min(_runRows, units.Start[end] - start));
            BeginRun(start, rows);
            for (int split = 0; split < _chains.Length; split++)
            {
                ReadOnlySpan<int> heldOut = HeldOutOf(split, rows);
                foreach (Link link in _chains[split])
                {
                    _link = link;
                    heldOut.CopyTo(workspace.Rows);
                    link.Rules.Route(workspace.Rows.AsSpan(0, heldOut.Length), _table, workspace.Router, addLeaf);
                }
            }
            CloseRows(rows);
            for (int variable = 0; variable < _variables; variable++)
                CloseVariable(variable, rows.Length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BeginRun(int start, ReadOnlySpan<int> rows)
    {
        RowUnits units = _table.Units;
        for (int place = 0; place < rows.Length; place++)
        {
            (_placeOfRow[rows[place]], _shares[place], _endsUnit[place]) = (
                place,
                0,
                units.Start[units.UnitOfRow[rows[place]] + 1] == start + place + 1
            );
        }

        Array.Clear(_moves);
        Array.Clear(_residuals);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<int> HeldOutOf(int split, ReadOnlySpan<int> rows)
    {
        int count = 0;
        for (int place = 0; place < rows.Length; place++)
        {
            int held = Reals.One(_splits.IsHeldOut(split, rows[place]));
            _heldOut[count] = rows[place];
            (count, _shares[place]) = (count + held, _shares[place] + held);
        }
        return _heldOut.AsSpan(0, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLeaf(int rule, ReadOnlySpan<int> rows)
    {
        (Link link, int outputs, int[] placeOfRow) = (_link!, _outputs, _placeOfRow);
        for (int output = 0; output < outputs; output++)
        {
            Add(_residuals.AsSpan(output * _runRows), link.Values[rule * outputs + output], rows, placeOfRow);
            for (int pair = link.Rules.PairStart[rule]; pair < link.Rules.PairStart[rule + 1]; pair++)
            {
                Add(
                    _moves.AsSpan((_indexOf[link.Rules.PairVariable[pair]] * outputs + output) * _runRows),
                    link.Effects[pair * outputs + output],
                    rows,
                    placeOfRow
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<float> sums, float value, ReadOnlySpan<int> rows, int[] placeOfRow)
    {
        foreach (int row in rows)
            sums[placeOfRow[row]] += value;
    }

    /// <summary>Turns summed predictions into residuals. A row that no chain held out gets no weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CloseRows(ReadOnlySpan<int> rows)
    {
        for (int place = 0; place < rows.Length; place++)
        {
            (_weights[place], _shares[place]) = _shares[place] > 0 ? (_table.Weights[rows[place]], 1 / _shares[place]) : (0, 0);
            Totals[_outputs] += _weights[place];
            for (int output = 0; output < _outputs; output++)
            {
                float label = _labels[output][rows[place]],
                    predicted = _residuals[output * _runRows + place] * _shares[place];
                _residuals[output * _runRows + place] = label - predicted;
                Totals[output] += _weights[place] * (label - predicted) * (label - predicted);
                _openUnitGains[^1] += _weights[place] * predicted * label;
            }
            if (_endsUnit[place])
            {
                (Totals[^2], Totals[^1], _openUnitGains[^1]) = (
                    Totals[^2] + _openUnitGains[^1],
                    Totals[^1] + _openUnitGains[^1] * _openUnitGains[^1],
                    0
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CloseVariable(int variable, int rows)
    {
        Span<float> allGains = _rowGains.AsSpan(0, rows);
        allGains.Clear();
        for (int output = 0; output < _outputs; output++)
        {
            // The moves are overwritten by the gains.
            Span<float> cells = _moves.AsSpan((variable * _outputs + output) * _runRows, rows),
                residuals = _residuals.AsSpan(output * _runRows, rows);
            double squares = 0;
            for (int place = 0; place < cells.Length; place++)
            {
                float move = cells[place] * _shares[place];
                squares += _weights[place] * move * move;
                allGains[place] += cells[place] = (residuals[place] + move) * move;
            }
            ByVariable[(variable * (_outputs + 1) + output) * Sums + Move] += squares;
            AddGains(variable * (_outputs + 1) + output, cells);
        }
        if (_outputs > 1)
            AddGains(variable * (_outputs + 1) + _outputs, allGains);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGains(int cell, ReadOnlySpan<float> gains)
    {
        (float[] weights, bool[] endsUnit) = (_weights, _endsUnit);
        double ofUnit = _openUnitGains[cell],
            total = 0,
            unitSquares = 0,
            rowSquares = 0;
        for (int place = 0; place < gains.Length; place++)
        {
            double gain = weights[place] * gains[place];
            (ofUnit, rowSquares) = (ofUnit + gain, rowSquares + gain * gains[place]);
            if (endsUnit[place])
                (total, unitSquares, ofUnit) = (total + ofUnit, unitSquares + ofUnit * ofUnit, 0);
        }
        _openUnitGains[cell] = ofUnit;
        ByVariable[cell * Sums + Gain] += total;
        ByVariable[cell * Sums + UnitSquares] += unitSquares;
        ByVariable[cell * Sums + RowSquares] += rowSquares;
    }
}
