using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using VarPro.ML.Running;

namespace VarPro.ML.Cli.Training;

/// <summary>Fits FastTree to one fold, and scores its test rows with ever more of the trees, so that one fit tries every number.</summary>
internal static class TrialFit
{
    /// <summary>Log-odds of one in a thousand, for a class that a fold's training rows lack.</summary>
    private const float Unseen = -7;

    /// <summary>By stage, then test row: the sum of the trees or, for a class, its log-odds.</summary>
    /// <param name="train">The fold's training rows.</param>
    /// <param name="test">Its test rows.</param>
    /// <param name="form">The label.</param>
    /// <param name="model">Which of the label's models.</param>
    /// <param name="settings">The trainer's settings.</param>
    /// <param name="stages">The numbers of trees, ascending.</param>
    public static float[][] Scores(EncodedRows train, EncodedRows test, LabelForm form, int model, TreeSettings settings, int[] stages)
    {
        int own = form.Models == 1 ? 1 : model;
        if (form.HasClasses && !train.Labels.Contains(own))
            return Array.ConvertAll(stages, _ => Array.ConvertAll(test.Labels, _ => Unseen));
        RegressionTreeEnsemble trees = Fit(train, form, own, settings).TrainedTreeEnsemble;
        double factor = form.HasClasses ? settings.LogOddsOfScore : 1;
        var sums = new float[test.Labels.Length];
        var scores = new float[stages.Length][];
        for (int stage = 0, tree = 0; stage < stages.Length; stage++)
        {
            for (; tree < Math.Min(stages[stage], trees.Trees.Count); tree++)
                Add(trees.Trees[tree], factor * trees.TreeWeights[tree], test.Features, sums);
            scores[stage] = [.. sums];
        }
        return scores;
    }

    private static TreeEnsembleModelParametersBasedOnRegressionTree Fit(EncodedRows train, LabelForm form, int own, TreeSettings settings)
    {
        var ml = new MLContext(0);
        TrainerColumns columns = train.ViewColumns;
        if (form.HasClasses)
        {
            return ml
                .BinaryClassification.Trainers.FastTree(settings.Options(new FastTreeBinaryTrainer.Options(), columns))
                .Fit(train.View(ml, label => label == own))
                .Model.SubModel;
        }
        IDataView view = train.View(ml, label => label / form.Unit - form.Centre);
        return form.IsNeverNegative
            ? ml.Regression.Trainers.FastTreeTweedie(settings.Options(new FastTreeTweedieTrainer.Options(), columns)).Fit(view).Model
            : ml.Regression.Trainers.FastTree(settings.Options(new FastTreeRegressionTrainer.Options(), columns)).Fit(view).Model;
    }

    [MethodImpl(Jit.Hot)]
    private static void Add(RegressionTree tree, double factor, VBuffer<float>[] rows, float[] sums)
    {
        int[] left = [.. tree.LeftChild];
        int[] right = [.. tree.RightChild];
        int[] slots = [.. tree.NumericalSplitFeatureIndexes];
        float[] thresholds = [.. tree.NumericalSplitThresholds];
        for (int row = 0; row < rows.Length; row++)
        {
            int node = left.Length == 0 ? ~0 : 0;
            while (node >= 0)
                node = rows[row].GetItemOrDefault(slots[node]) <= thresholds[node] ? left[node] : right[node];
            sums[row] += (float)(factor * tree.LeafValues[~node]);
        }
    }
}
