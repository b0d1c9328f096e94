using VarPro.ML.Evaluation;

namespace VarPro.ML.Cli.Training;

/// <summary>How the trees are given the label.</summary>
/// <param name="Classes">The classes in the order of their scores; none for numbers.</param>
/// <param name="IsNeverNegative">Whether the trees fit the log of the numbers' mean, so that no prediction is negative.</param>
/// <param name="Unit">What a number is divided by: a power of two, which loses no digit.</param>
/// <param name="Centre">What is then taken from it. FastTree starts from zero, and would spend its first trees on the mean.</param>
internal sealed record LabelForm(string[] Classes, bool IsNeverNegative, float Unit, float Centre)
{
    /// <summary>Near Poisson's 1, which keeps the mean true and weighs errors most like R squared does.</summary>
    public const double TweedieIndex = 1.2;

    /// <summary>Whether the mean of a label that is never negative is several times its usual value.</summary>
    public bool HasLongTail { get; init; }

    public bool HasClasses => Classes.Length > 0;

    /// <summary>The number of boosted models. Of two classes, only the second has one.</summary>
    public int Models => Classes.Length > 2 ? Classes.Length : 1;

    public static LabelForm OfClasses(IEnumerable<string> classes) => new([.. classes.Order(StringComparer.Ordinal)], false, 1, 0);

    public static LabelForm OfNumbers(double mean, double deviation, float[] labels)
    {
        bool isNeverNegative = labels.Min() >= 0;

        // A log's trees start from the unit, and hardly move the small labels. A long tail would start those far too high.
        float[] positive = [.. labels.Where(label => label > 0).Order()];
        double size = isNeverNegative ? Math.Clamp(positive[positive.Length / 2], mean / 1e9, mean) : deviation;
        double unit = Math.Pow(2, Math.Clamp(Math.Round(Math.Log2(size)), -120, 120));

        // Few enough digits that a Single holds it, and 1 more or less than it, exactly.
        double steps = Math.Abs(mean / unit) < 1 << 15 ? 256 : 1;
        float centre = isNeverNegative ? 0 : (float)(Math.Round(mean / unit * steps) / steps);
        return new LabelForm([], isNeverNegative, (float)unit, centre) { HasLongTail = isNeverNegative && mean > 4 * size };
    }

    /// <summary>A number as the trainer is given it.</summary>
    public float AsFitted(float label) => label / Unit - Centre;

    /// <summary>The prediction, from the sum of the trees.</summary>
    public float NumberOf(float score) => (float)(Unit * (IsNeverNegative ? Math.Exp(score) : (double)score + Centre));

    /// <summary>
    /// Under a long tail, squared error would follow one row, and choose trees that lump all the typical ones together. The trainer's own
    /// loss does not.
    /// </summary>
    public VarProMetric Loss =>
        HasClasses ? VarProMetric.LogLoss
        : HasLongTail ? VarProMetric.Of("Tweedie loss", TweedieLoss, higherIsBetter: false)
        : VarProMetric.RootMeanSquaredError;

    private Score TweedieLoss(Answers answers, int output) =>
        Metrics.Mean(answers, row => Tweedie(answers.Labels[output][row] / Unit, answers.Predicted[output][row] / Unit));

    private static double Tweedie(double label, double mean) =>
        Math.Pow(mean, 1 - TweedieIndex) * (label / (TweedieIndex - 1) + mean / (2 - TweedieIndex));
}
