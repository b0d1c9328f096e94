using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Importance;

/// <summary>
/// Notices a model that is scored on the rows that it was trained on. Beating our own cross-validated learner is no sign of that, as it may
/// have had far more rows. But where an honest model differs from ours, the label is as often short of its prediction as beyond it. A
/// model that has seen the label went only part of the way to it, so the label lies beyond.
/// </summary>
internal static class HonestScore
{
    private const double BeyondChance = 4;

    // Below this share of our learner's squared error, what a model remembers is enough to mislead.
    private const double MuchLess = 0.7;

    /// <summary>Null unless the rows seem to be the model's training rows.</summary>
    /// <param name="model">The model's answers on the rows that the folds hold out.</param>
    /// <param name="validation">Our own learners.</param>
    public static string? Warning(Answers model, CrossValidation validation)
    {
        Answers ours = validation.Evaluator.By(VarProMetric.SkillFor(validation.Folds.Target.Task)).AnswersWithAll();
        float[][] predicted = model.Labels.Length == 1 ? [Converted(ours.Predicted[0], ours.Labels[0], model.Labels[0])] : ours.Predicted;
        double Sum(Func<float, float, float, double> term, int row) =>
            model.Labels.Select((labels, output) => term(labels[row], model.Predicted[output][row], predicted[output][row])).Sum();
        Score Mean(Func<float, float, float, double> term) => Metrics.Mean(model, row => Sum(term, row));
        double variance = model.Labels.Sum(labels => Math.Pow(Output.Standardised([.. labels], model.Weights).Scale, 2));
        double left = Mean((label, its, _) => Math.Pow(label - its, 2) / variance).Value;
        double leftByOurs = Mean((label, _, our) => Math.Pow(label - our, 2) / variance).Value;
        Score beyond = Mean((label, its, our) => ((double)label - its) * (its - our) / variance);
        double z = beyond.Value / Math.Sqrt(Kernels.Dot(beyond.Influence, beyond.Influence));
        return z > BeyondChance && left < MuchLess * leftByOurs
            ? Invariant($"The model seems to have been trained on these rows: its squared error is {left / leftByOurs:P0} of what ")
                + "cross-validation leaves on them. Columns that it has only memorised would look important. "
                + "Pass rows that it has not seen, such as a test set."
            : null;
    }

    /// <summary>Our predictions in the units of the label that the model learned, which may be its log.</summary>
    private static float[] Converted(float[] predicted, float[] given, float[] learned)
    {
        (float[] from, float[] to) = ([.. given], [.. learned]);
        Array.Sort(from, to);
        return Array.ConvertAll(predicted, value =>
        {
            int above = Array.BinarySearch(from, value);
            return above >= 0 || ~above == 0 || ~above == from.Length
                ? to[above >= 0 ? above : Math.Min(~above, to.Length - 1)]
                : to[~above - 1] + (to[~above] - to[~above - 1]) * (value - from[~above - 1]) / (from[~above] - from[~above - 1]);
        });
    }
}
