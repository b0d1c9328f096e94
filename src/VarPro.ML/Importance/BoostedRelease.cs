using System.Runtime.CompilerServices;
using VarPro.ML.Data;
using VarPro.ML.Rules;
using VarPro.ML.Running;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>Rule sets to boost in turn on one split's growing rows.</summary>
internal sealed record Ensemble(int Split, RuleSet[] Sets, double LearningRate);

/// <summary>One boosting round, measured on growing rows.</summary>
/// <param name="Rules">Its rules.</param>
/// <param name="Values">By rule, then output: the step that the region's mean gives.</param>
/// <param name="Effects">By pair, then output: that step less the one that the released region's mean gives.</param>
internal sealed record BoostingRound(RuleSet Rules, float[] Values, float[] Effects);

/// <summary>An ensemble with its rounds measured.</summary>
/// <param name="Split">The split whose growing rows measured it.</param>
/// <param name="Rounds">Its rounds.</param>
/// <param name="Intercepts">By output, what every row's prediction has besides its rules' values.</param>
/// <param name="Reliance">By variable, the sum of squared effects over the growing rows.</param>
internal sealed record ReleasedModel(int Split, BoostingRound[] Rounds, float[] Intercepts, Dictionary<int, double> Reliance)
{
    public double[] RelianceByVariable(int variables) =>
        [.. Enumerable.Range(0, variables).Select(variable => Reliance.GetValueOrDefault(variable))];
}

/// <summary>Fits the values of ensembles' rules to the labels, with and without the release of each variable.</summary>
internal static class BoostedRelease
{
    public static ReleasedModel[] Fit(
        Ensemble[] ensembles,
        RowSplits splits,
        float[][] outputs,
        WorkerPool workers,
        string stage = "Boosting rules"
    )
    {
        workers.Context.BeginStage(stage);
        var models = new ReleasedModel[ensembles.Length];
        double shrinkage = Boosting.Shrinkage(workers.Table.Rows);
        double rounds = ensembles.Sum(ensemble => ensemble.Sets.Length);
        int done = 0;
        workers.ForEach(
            models.Length,
            (index, workspace) =>
            {
                (int split, RuleSet[] sets, double rate) = ensembles[index];
                Span<int> growing = workspace.Rows.AsSpan(0, splits.Arrange(split, workspace.Rows));
                growing = workers.Context.Random(RandomStream.ReleaseRows, index).Thin(growing, WorkerPool.MostRowsInTree, growing);
                float[][] residuals = workspace.CopyOf(outputs);
                ReleasedModel model = models[index] = new ReleasedModel(
                    split,
                    new BoostingRound[sets.Length],
                    new float[outputs.Length],
                    []
                );
                for (int round = 0; round < sets.Length; round++)
                {
                    workspace.Sums.Compute(sets[round], growing, residuals);
                    model.Rounds[round] = Measure(sets[round], workspace.Sums, outputs.Length, rate, shrinkage, model.Reliance);
                    Subtract(model.Rounds[round].Values, workspace.Sums.RuleOfRow, growing, residuals);
                    if (sets[round] is RegionRule)
                        Centre(growing, residuals, workers.Table.Weights, model.Intercepts);
                    workers.Context.Advance(Interlocked.Increment(ref done) / rounds);
                }
            },
            reportProgress: false
        );
        return models;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static BoostingRound Measure(
        RuleSet rules,
        ReleaseSums sums,
        int outputs,
        double rate,
        double shrinkage,
        Dictionary<int, double> reliance
    )
    {
        var round = new BoostingRound(rules, new float[rules.Rules * outputs], new float[rules.PairVariable.Length * outputs]);
        for (int rule = 0; rule < rules.Rules; rule++)
        {
            for (int output = 0; output < outputs; output++)
            {
                double value = rate * sums.Sum(rule, output) / (sums.Weight(rule) + shrinkage);
                round.Values[rule * outputs + output] = (float)value;
                for (int pair = rules.PairStart[rule]; pair < rules.PairStart[rule + 1]; pair++)
                {
                    double effect = value - rate * sums.ReleasedSum(rule, pair, output) / (sums.ReleasedWeight(rule, pair) + shrinkage);
                    round.Effects[pair * outputs + output] = (float)effect;
                    System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(reliance, rules.PairVariable[pair], out _) +=
                        sums.Weight(rule) * effect * effect;
                }
            }
        }
        return round;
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

    /// <summary>A lone region shifts the mean. Left in the residuals, that would pass for an effect of the next rule.</summary>
    private static void Centre(ReadOnlySpan<int> rows, float[][] residuals, float[] weights, float[] intercepts)
    {
        for (int output = 0; output < residuals.Length; output++)
        {
            (double weight, double sum) = MeanForest.Totals(rows, residuals[output], weights);
            intercepts[output] += (float)(sum / weight);
            Kernels.Shift(residuals[output], -sum / weight);
        }
    }
}
