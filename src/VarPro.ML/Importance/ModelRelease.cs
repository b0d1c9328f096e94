using System.Runtime.CompilerServices;
using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>How the user's model does on the rows of a fit.</summary>
/// <param name="Score">Its metric.</param>
/// <param name="Losses">By variable, how much worse that gets when the variable is released, and the standard error.</param>
/// <param name="Warning">Null unless the score cannot be an honest one.</param>
internal sealed record ModelFigures(VarProModelScore Score, (double Loss, double StandardError)[] Losses, string? Warning);

/// <summary>
/// The paper's external estimator: rules are released on a model's own predictions. A prediction less its release difference for a variable
/// is what the model would say without knowing that variable. No value is permuted, and the model scores each row once.
/// </summary>
internal static class ModelRelease
{
    private const int Rounds = 100;

    // Predictions have no noise, so large steps do no harm, and leave little of them unexplained.
    private const double LearningRate = 0.5;

    /// <summary>Rules for a model whose own cannot be read: trees that imitate its predictions. They see no label.</summary>
    public static RuleSet[] Imitation(Predictions said, Target target, WorkerPool workers)
    {
        workers.Context.BeginStage("Imitating the model");
        int[] rows = RowSample.Of(workers.Table, target, WorkerPool.MostRowsInTree, .., workers.Context).Rows;
        var plan = new BoostingPlan(new ColumnSampler(workers.Table.ShareAmongColumns(_ => 1))) { Rounds = Rounds };
        Rng random = workers.Context.Random(RandomStream.Elimination);
        return Boosting.Fit(rows, [], Outputs(said, target, workers.Table).Values, plan, random, workers, workers.WorkspaceOf(0)).Trees;
    }

    /// <param name="said">The model's predictions for every row.</param>
    /// <param name="rules">Its rules.</param>
    /// <param name="metric">The metric.</param>
    /// <param name="validation">Our own learners on the same rows.</param>
    /// <param name="workers">The table and the fit.</param>
    public static ModelFigures Measure(
        Predictions said,
        RuleSet[] rules,
        VarProMetric metric,
        CrossValidation validation,
        WorkerPool workers
    )
    {
        workers.Context.BeginStage("Releasing the model's rules");
        (BinnedTable table, Folds folds) = (workers.Table, validation.Folds);
        (BoundMetric whole, BoundMetric sampled) = (InOne(metric, Folds.Whole(table, folds.Target, workers.Context)), InOne(metric, folds));
        Score own = whole.Score([said.Among(whole.Folds.Rows)]);

        // The losses are measured on the rows that stand for a large table.
        (float[][] outputs, double scale) = Outputs(said, folds.Target, table);
        ReleasedModel model =
            BoostedRelease.Fit([new Ensemble(0, table, rules, LearningRate, folds.Rows, [])], folds.Splits, outputs, workers);
        int[][] leaves = workers.Context.Map(rules, tree => LeavesOf(tree, folds.Rows, table));
        Predictions before = said.Among(folds.Rows) with { Called = null };
        Score ofBefore = sampled.Score([before]);
        (double, double) LossOf(int feature)
        {
            if (feature < 0)
                return (0, 0);
            float[][] differences = Differences(model.Trees[0], leaves, feature, outputs.Length);
            Score after = sampled.Score([Less(before, differences, scale)]);
            return (sampled.Sign * (ofBefore.Value - after.Value), sampled.StandardError(after, ofBefore));
        }
        return new ModelFigures(
            new VarProModelScore(whole.Name, own.Value, whole.StandardError(own)),
            workers.Context.Map(Indices.PlacesOf(model.Variables, table.Variables), LossOf),
            WrongLabel(before, folds) ?? HonestScore.Warning(sampled.Pool([before]), validation)
        );
    }

    /// <summary>A metric of all the rows that some folds hold out, for one model's predictions of them.</summary>
    private static BoundMetric InOne(VarProMetric metric, Folds folds) =>
        new(metric, folds with { Each = [folds.Each[0] with { HeldOut = folds.Rows }], InRepeat = 1 });

    private static string? WrongLabel(Predictions said, Folds folds)
    {
        BoundMetric usual = InOne(VarProMetric.SkillFor(folds.Target.Task), folds);
        return usual.FarBelowGuessing(usual.Score([said])) is { } figure
            ? $"The model has {figure}, which is far worse than guessing. Name the label that it learned, in the units of its Score."
            : null;
    }

    /// <summary>The predictions less their means, over a common scale. Two classes are one output.</summary>
    private static (float[][] Values, double Scale) Outputs(Predictions said, Target target, BinnedTable table)
    {
        Output[] outputs = Array.ConvertAll(said.Values[^target.Outputs..], values =>
            Output.Standardised([.. values.Select(value => (double)value)], table.Weights)
        );
        double scale = Math.Max(outputs.Max(output => output.Scale), 1e-30);
        float[] Scaled(Output output) => Array.ConvertAll(output.Values, value => (float)(value * output.Scale / scale));
        return (Array.ConvertAll(outputs, Scaled), scale);
    }

    private static int[] LeavesOf(RuleSet tree, int[] rows, BinnedTable table) =>
        Array.ConvertAll(rows, row => ((RuleTree)tree).RuleOf(table, row));

    /// <summary>By output, then row, how far releasing one feature moves the prediction.</summary>
    [MethodImpl(Jit.Hot)]
    private static float[][] Differences(ReleasedTree[] trees, int[][] leaves, int feature, int outputs)
    {
        float[][] differences = Array.ConvertAll(new int[outputs], _ => new float[leaves[0].Length]);
        foreach ((ReleasedTree tree, int[] leafOfRow) in trees.Zip(leaves).Where(each => each.First.PairFeature.Contains(feature)))
        {
            var ofLeaf = new float[tree.Columns.Length + 1];
            for (int output = 0; output < outputs; output++)
            {
                for (int leaf = 0; leaf < ofLeaf.Length; leaf++)
                {
                    int pair =
                        Array.IndexOf(tree.PairFeature, feature, tree.PairStart[leaf], tree.PairStart[leaf + 1] - tree.PairStart[leaf]);
                    ofLeaf[leaf] = pair < 0 ? 0 : tree.Effects[pair * outputs + output];
                }
                float[] sums = differences[output];
                for (int row = 0; row < sums.Length; row++)
                    sums[row] += ofLeaf[leafOfRow[row]];
            }
        }
        return differences;
    }

    /// <summary>A released prediction stays within the model's range, so that a probability is still one.</summary>
    private static Predictions Less(Predictions said, float[][] differences, double scale)
    {
        float[] Moved(float[] values, int place)
        {
            int output = place - (said.Values.Length - differences.Length);
            (float[] moved, float least, float most) = ([.. values], values.Min(), values.Max());
            Kernels.AddTo(moved, differences[Math.Max(0, output)], output < 0 ? scale : -scale);
            return Array.ConvertAll(moved, value => Math.Clamp(value, least, most));
        }
        return said with { Values = [.. said.Values.Select(Moved)] };
    }
}
