using System.Runtime.CompilerServices;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>The absolute release differences of one split's rules, and from them the paper's sum over any sample of those rules.</summary>
internal sealed class ReleaseDifferences
{
    private readonly RuleSet[] _sets;
    private readonly int _outputs;
    private readonly int[] _setOfRule;
    private readonly int[] _firstRule;
    private readonly int[] _firstPair;
    private readonly double[] _weight;
    private readonly float[] _differences;

    public ReleaseDifferences(RuleSet[] sets, int outputs)
    {
        _sets = sets;
        _outputs = outputs;
        _firstRule = new int[sets.Length + 1];
        _firstPair = new int[sets.Length + 1];
        for (int set = 0; set < sets.Length; set++)
        {
            _firstRule[set + 1] = _firstRule[set] + sets[set].Rules;
            _firstPair[set + 1] = _firstPair[set] + sets[set].PairVariable.Length;
        }
        _setOfRule = new int[Rules];
        for (int set = 0; set < sets.Length; set++)
            _setOfRule.AsSpan(_firstRule[set], sets[set].Rules).Fill(set);
        _weight = new double[Rules];
        _differences = new float[_firstPair[^1] * outputs];
    }

    public int Rules => _firstRule[^1];

    /// <summary>Takes one rule set's differences from its held-out sums.</summary>
    /// <param name="set">Which set.</param>
    /// <param name="heldOut">The sums of the outputs and, with <paramref name="lessChance"/>, then of their squares.</param>
    /// <param name="lessChance">Whether to take away the size that each difference has by chance alone.</param>
    [MethodImpl(Jit.Hot)]
    public void Take(int set, ReleaseSums heldOut, bool lessChance)
    {
        int[] pairStart = _sets[set].PairStart;
        for (int rule = 0; rule < pairStart.Length - 1; rule++)
        {
            _weight[_firstRule[set] + rule] = heldOut.Weight(rule);
            for (int pair = pairStart[rule]; pair < pairStart[rule + 1] && heldOut.Weight(rule) > 0; pair++)
            {
                for (int output = 0, at = (_firstPair[set] + pair) * _outputs; output < _outputs; output++, at++)
                {
                    _differences[at] = (float)(
                        Math.Abs(heldOut.Difference(rule, pair, output)) - (lessChance ? ByChance(heldOut, rule, pair, output) : 0)
                    );
                }
            }
        }
    }

    /// <summary>
    /// For each variable that the chosen rules mention, the sum over them weighted by held-out size: by output, then overall.
    /// </summary>
    /// <param name="chosen">Rules, numbered through the sets.</param>
    /// <param name="outputWeights">How much each output counts in the overall sum.</param>
    [MethodImpl(Jit.Hot)]
    public Dictionary<int, double[]> Sum(ReadOnlySpan<int> chosen, double[] outputWeights)
    {
        double total = 0;
        foreach (int rule in chosen)
            total += _weight[rule];
        var sums = new Dictionary<int, double[]>();
        foreach (int rule in chosen)
        {
            int set = _setOfRule[rule];
            int inSet = rule - _firstRule[set];
            for (int pair = _sets[set].PairStart[inSet]; pair < _sets[set].PairStart[inSet + 1] && _weight[rule] > 0; pair++)
            {
                int variable = _sets[set].PairVariable[pair];
                if (!sums.TryGetValue(variable, out double[]? cells))
                    sums[variable] = cells = new double[_outputs + 1];
                double share = _weight[rule] / total;
                for (int output = 0, at = (_firstPair[set] + pair) * _outputs; output < _outputs; output++, at++)
                {
                    cells[output] += share * _differences[at];
                    cells[_outputs] += share * _differences[at] * outputWeights[output];
                }
            }
        }
        return sums;
    }

    /// <summary>The mean absolute difference if the region were a random part of the released region.</summary>
    private double ByChance(ReleaseSums sums, int rule, int pair, int output)
    {
        double released = sums.ReleasedWeight(rule, pair);
        double mean = sums.ReleasedSum(rule, pair, output) / released;
        double variance = (sums.ReleasedSum(rule, pair, _outputs + output) - released * mean * mean) / Math.Max(released - 1, released / 2);
        return Math.Sqrt(Math.Max(0, 2 / Math.PI * variance * (1 / sums.Weight(rule) - 1 / released)));
    }
}
