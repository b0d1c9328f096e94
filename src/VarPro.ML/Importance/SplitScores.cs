using System.Runtime.CompilerServices;
using VarPro.ML.Rules;

namespace VarPro.ML.Importance;

/// <summary>
/// The release differences of one split's rules, and from them the paper's sum over any sample of those rules.
/// A variable has two rows of values, the absolute and then the signed, each with one cell an output and a last for all together.
/// </summary>
internal sealed class SplitScores
{
    private readonly RuleSet[] _sets;
    private readonly int _outputs;
    private readonly int[] _setOfRule,
        _firstRule,
        _firstPair;
    private readonly double[] _weight;
    private readonly float[] _absolute,
        _signed;

    public SplitScores(RuleSet[] sets, int outputs)
    {
        (_sets, _outputs, _firstRule, _firstPair) = (sets, outputs, new int[sets.Length + 1], new int[sets.Length + 1]);
        for (int set = 0; set < sets.Length; set++)
        {
            (_firstRule[set + 1], _firstPair[set + 1]) = (
                _firstRule[set] + sets[set].Rules,
                _firstPair[set] + sets[set].PairVariable.Length
            );
        }

        (_setOfRule, _weight) = (new int[Rules], new double[Rules]);
        for (int set = 0; set < sets.Length; set++)
            _setOfRule.AsSpan(_firstRule[set], sets[set].Rules).Fill(set);
        (_absolute, _signed) = (new float[_firstPair[^1] * outputs], new float[_firstPair[^1] * outputs]);
    }

    public int Rules => _firstRule[^1];

    public int Width => 2 * (_outputs + 1);

    /// <summary>Notes which way each difference points on the growing rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TakeSigns(int set, ReleaseSums growing)
    {
        int[] pairStart = _sets[set].PairStart;
        for (int rule = 0; rule < pairStart.Length - 1; rule++)
        {
            for (int pair = pairStart[rule]; pair < pairStart[rule + 1] && growing.Weight(rule) > 0; pair++)
            {
                for (int output = 0; output < _outputs; output++)
                    _signed[(_firstPair[set] + pair) * _outputs + output] = Math.Sign(growing.Difference(rule, pair, output));
            }
        }
    }

    /// <summary>Takes the held-out differences: signed from the first outputs of the sums, absolute from those at an offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TakeDifferences(int set, ReleaseSums heldOut, int absoluteOffset)
    {
        int[] pairStart = _sets[set].PairStart;
        for (int rule = 0; rule < pairStart.Length - 1; rule++)
        {
            _weight[_firstRule[set] + rule] = heldOut.Weight(rule);
            for (int pair = pairStart[rule]; pair < pairStart[rule + 1] && heldOut.Weight(rule) > 0; pair++)
            {
                for (int output = 0, at = (_firstPair[set] + pair) * _outputs; output < _outputs; output++, at++)
                {
                    _absolute[at] = (float)Math.Abs(heldOut.Difference(rule, pair, absoluteOffset + output));
                    _signed[at] *= (float)heldOut.Difference(rule, pair, output);
                }
            }
        }
    }

    /// <summary>The sums over the chosen rules, weighted by held-out size, for each variable that they mention.</summary>
    /// <param name="chosen">Rules, numbered through the sets.</param>
    /// <param name="outputWeights">How much each output counts in the last cell of the absolute row.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dictionary<int, double[]> Sum(ReadOnlySpan<int> chosen, double[] outputWeights)
    {
        double total = 0;
        foreach (int rule in chosen)
            total += _weight[rule];
        var sums = new Dictionary<int, double[]>();
        foreach (int rule in chosen)
        {
            int set = _setOfRule[rule],
                own = rule - _firstRule[set];
            for (int pair = _sets[set].PairStart[own]; pair < _sets[set].PairStart[own + 1] && _weight[rule] > 0; pair++)
            {
                int variable = _sets[set].PairVariable[pair];
                if (!sums.TryGetValue(variable, out double[]? cells))
                    sums[variable] = cells = new double[Width];
                double share = _weight[rule] / total;
                for (int output = 0, at = (_firstPair[set] + pair) * _outputs; output < _outputs; output++, at++)
                {
                    cells[output] += share * _absolute[at];
                    cells[_outputs] += share * _absolute[at] * outputWeights[output];
                    cells[_outputs + 1 + output] += share * _signed[at];
                    cells[^1] += share * _signed[at];
                }
            }
        }
        return sums;
    }
}
