using System.Runtime.CompilerServices;
using VarPro.ML.Data;

namespace VarPro.ML.Importance;

/// <summary>
/// Sums over held-out rows. For a row and a variable, the move d is how far releasing the variable shifts the row's
/// prediction, averaged over the chains that held the row out; e is the row's residual. Then (e + d) d is positive on
/// average only if the moves point toward the truth.
/// </summary>
internal sealed class HeldOutTally
{
    /// <summary>For each variable and output: the sums of d², of (e + d) d, and of its square by unit and by row.</summary>
    public const int Move = 0, Gain = 1, UnitSquares = 2, RowSquares = 3, Sums = 4;

    private readonly BinnedTable _table;
    private readonly int _outputs, _cells;
    private readonly float[] _moves, _prediction;
    private readonly double[] _unitGains;
    private readonly int[] _touched, _lastUnit;

    /// <param name="table">The table.</param>
    /// <param name="variables">How many variables the chains mention.</param>
    /// <param name="outputs">The number of outputs.</param>
    public HeldOutTally(BinnedTable table, int variables, int outputs)
    {
        (_table, _outputs, _cells) = (table, outputs, outputs + 1);
        (_moves, _prediction, _unitGains) = (new float[variables * outputs], new float[outputs], new double[variables * outputs]);
        (_touched, _lastUnit) = (new int[variables + 1], new int[variables]);
        ByVariable = new double[variables * _cells * Sums];
        Totals = new double[outputs + 3];
    }

    /// <summary>By variable, then output (with a last cell for all together), then sum.</summary>
    public double[] ByVariable { get; }

    /// <summary>Each output's sum of e², then the rows' weight, then the sum of label times prediction and of its square by unit.</summary>
    public double[] Totals { get; }

    /// <summary>Starts afresh, and adds up the units from <paramref name="first"/> to <paramref name="end"/> - 1.</summary>
    /// <param name="first">The first unit.</param>
    /// <param name="end">The unit after the last.</param>
    /// <param name="splits">Which rows each chain held out.</param>
    /// <param name="chains">The chains.</param>
    /// <param name="indexOf">Each variable's place among those that the chains mention.</param>
    /// <param name="outputs">The labels.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Count(int first, int end, RowSplits splits, Link[][] chains, int[] indexOf, float[][] outputs)
    {
        Array.Clear(ByVariable);
        Array.Clear(Totals);
        Array.Fill(_lastUnit, -1);
        for (int unit = first; unit < end; unit++)
        {
            int touched = 0;
            double fit = 0;
            for (int i = _table.Units.Start[unit]; i < _table.Units.Start[unit + 1]; i++)
            {
                int row = _table.Units.Rows[i], heldOutBy = 0;
                for (int split = 0; split < chains.Length; split++)
                {
                    if (!splits.IsHeldOut(split, row))
                        continue;
                    heldOutBy++;
                    touched = Walk(chains[split], row, unit, indexOf, touched);
                }
                fit += heldOutBy > 0 ? CloseRow(row, 1f / heldOutBy, touched, outputs) : 0;
            }
            Totals[^2] += fit;
            Totals[^1] += fit * fit;
            CloseUnit(touched);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Walk(Link[] chain, int row, int unit, int[] indexOf, int touched)
    {
        (int outputs, float[] moves, int[] lastUnit) = (_outputs, _moves, _lastUnit);
        foreach (Link link in chain)
        {
            int rule = link.Rules.RuleOf(_table, row);
            if (rule < 0)
                continue;
            for (int output = 0; output < outputs; output++)
                _prediction[output] += link.Values[rule * outputs + output];
            (int[] variables, float[] effects) = (link.Rules.PairVariable, link.Effects);
            for (int pair = link.Rules.PairStart[rule], end = link.Rules.PairStart[rule + 1]; pair < end; pair++)
            {
                int index = indexOf[variables[pair]];
                _touched[touched] = index;
                touched += Reals.One(lastUnit[index] != unit);
                lastUnit[index] = unit;
                for (int output = 0; output < outputs; output++)
                    moves[index * outputs + output] += effects[pair * outputs + output];
            }
        }
        return touched;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CloseRow(int row, float share, int touched, float[][] outputs)
    {
        double weight = _table.Weights[row], fit = 0;
        Totals[_outputs] += weight;
        for (int output = 0; output < _outputs; output++)
        {
            float predicted = _prediction[output] * share, residual = _prediction[output] = outputs[output][row] - predicted;
            Totals[output] += weight * residual * residual;
            fit += weight * predicted * outputs[output][row];
        }
        foreach (int index in _touched.AsSpan(0, touched))
        {
            double rowGain = 0;
            for (int output = 0; output < _outputs; output++)
            {
                int at = index * _outputs + output, cell = (index * _cells + output) * Sums;
                double move = _moves[at] * share, gain = (_prediction[output] + move) * move;
                ByVariable[cell + Move] += weight * move * move;
                ByVariable[cell + RowSquares] += weight * gain * gain;
                (_moves[at], _unitGains[at], rowGain) = (0, _unitGains[at] + weight * gain, rowGain + gain);
            }
            ByVariable[(index * _cells + _outputs) * Sums + RowSquares] += weight * rowGain * rowGain;
        }
        Array.Clear(_prediction);
        return fit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CloseUnit(int touched)
    {
        foreach (int index in _touched.AsSpan(0, touched))
        {
            double all = 0;
            for (int output = 0; output <= _outputs; output++)
            {
                int cell = (index * _cells + output) * Sums;
                double gain = output < _outputs ? _unitGains[index * _outputs + output] : all;
                ByVariable[cell + Gain] += gain;
                ByVariable[cell + UnitSquares] += gain * gain;
                all += gain;
            }
            _unitGains.AsSpan(index * _outputs, _outputs).Clear();
        }
    }
}
