using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;
using static System.FormattableString;

namespace VarPro.ML.Evaluation;

/// <summary>Tells a long tail that the features predict, such as large deals, from outliers, which must not decide the selection.</summary>
internal static class TailCheck
{
    private const double WorthTelling = 0.1;

    /// <summary>Whether trees predict held-out labels better from the label as given than from the winsorized one.</summary>
    public static bool IsPredictable(BinnedTable table, Target target, double[] splitWeights, FitContext context)
    {
        context.BeginStage("Checking the label's tails");
        var trees = new TreeLearner(Folds.For(table, target.WithTails(), context, mostRepeats: 1), splitWeights, [], context);
        int[] all = Indices.Upto(table.Variables);
        BoostedTrees[] models = trees.Fit(Array.ConvertAll(trees.Folds.Each, _ => all), context);
        var metric = new BoundMetric(VarProMetric.RSquared, trees.Folds);
        double RSquaredOf(Target fitted) => metric.Score([.. models.Select(model => Predictions.Of(model.Predictions, fitted))]).Value;
        return RSquaredOf(trees.Folds.Target) > RSquaredOf(target);
    }

    /// <summary>Whether outliers hide much of what the features predict.</summary>
    public static bool IsSwamped(CrossValidation validation) =>
        validation.Folds.Target.HasOutliers && validation.Evaluator.All.Value - AsGiven(validation) > WorthTelling;

    /// <summary>Says why R squared is low; null unless outliers are the reason.</summary>
    public static string? Warning(CrossValidation validation, string label) =>
        IsSwamped(validation)
            ? $"The label '{label}' has outliers that no feature predicts, and the selection looked past them. "
                + Invariant($"They lower R squared to {AsGiven(validation):F2}, from {validation.Evaluator.All.Value:F2} ")
                + "with its tails pulled in. Check its extreme values."
            : null;

    private static double AsGiven(CrossValidation validation) => validation.Evaluator.By(VarProMetric.RSquared).All.Value;
}
