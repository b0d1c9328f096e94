using System.Runtime.CompilerServices;
using VarPro.ML.Rules;
using VarPro.ML.Running;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>One boosting step, measured on growing rows.</summary>
/// <param name="Rules">Its rules.</param>
/// <param name="Values">By rule, then output: the step that the region's mean gives.</param>
/// <param name="Effects">By pair, then output: that step less the one that the released region's mean gives.</param>
internal sealed record Link(RuleSet Rules, float[] Values, float[] Effects);

/// <summary>Fits a boosted chain of rule sets to each split's growing rows.</summary>
internal static class Chains
{
    // Means are shrunk as if by this many rows of zero, which quiets the smallest regions.
    private const double Shrinkage = 10;

    public static Link[][] Fit(IRuleSource source, float[][] outputs, Workshop workshop)
    {
        workshop.Context.BeginStage("Boosting rules");
        var chains = new Link[source.ChainSplits.Count][];
        double shrinkage = Math.Min(Shrinkage, workshop.Table.Rows / 10.0);
        int done = 0;
        workshop.ForEach(
            chains.Length,
            (split, workspace) =>
            {
                Rng random = workshop.Context.Random(RandomStream.ChainTrees, split);
                ReadOnlySpan<int> growing = workspace.Rows.AsSpan(0, source.ChainSplits.Arrange(split, workspace.Rows));
                float[][] residuals = workspace.CopyOf(outputs);
                chains[split] = new Link[source.ChainLength];
                for (int step = 0; step < source.ChainLength; step++)
                {
                    (RuleSet rules, double rate) = source.Link(split, step, growing, residuals, workspace, ref random);
                    workspace.Sums.Compute(rules, growing, residuals);
                    chains[split][step] = Measure(rules, workspace.Sums, outputs.Length, rate, shrinkage);
                    Subtract(chains[split][step].Values, workspace.Sums.RuleOfRow, growing, residuals);
                    workshop.Context.Advance(Interlocked.Increment(ref done) / ((double)chains.Length * source.ChainLength));
                }
            },
            reportProgress: false
        );
        return chains;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Link Measure(RuleSet rules, ReleaseSums sums, int outputs, double rate, double shrinkage)
    {
        var link = new Link(rules, new float[rules.Rules * outputs], new float[rules.PairVariable.Length * outputs]);
        for (int rule = 0; rule < rules.Rules; rule++)
        {
            for (int output = 0; output < outputs; output++)
            {
                double value = rate * sums.Sum(rule, output) / (sums.Weight(rule) + shrinkage);
                link.Values[rule * outputs + output] = (float)value;
                for (int pair = rules.PairStart[rule]; pair < rules.PairStart[rule + 1]; pair++)
                {
                    link.Effects[pair * outputs + output] = (float)(
                        value - rate * sums.ReleasedSum(rule, pair, output) / (sums.ReleasedWeight(rule, pair) + shrinkage)
                    );
                }
            }
        }
        return link;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(float[] values, int[] ruleOfRow, ReadOnlySpan<int> rows, float[][] residuals)
    {
        for (int output = 0; output < residuals.Length; output++)
        {
            float[] residual = residuals[output];
            foreach (int row in rows)
            {
                if (ruleOfRow[row] >= 0)
                    residual[row] -= values[ruleOfRow[row] * residuals.Length + output];
            }
        }
    }
}
