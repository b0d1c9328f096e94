using Microsoft.ML;
using VarPro.ML.Evaluation;
using VarPro.ML.Input;

namespace VarPro.ML;

/// <summary>
/// What sets of features are compared by. The built-in ones count the rows' weights. Of two classes, AUC-PR and F1 are those of the true
/// one (true, yes or 1), or else of the rarer. With more classes, AUC, AUC-PR and F1 are means over the classes.
/// </summary>
public sealed class VarProMetric
{
    private VarProMetric(string name, bool higherIsBetter) => (Name, HigherIsBetter) = (name, higherIsBetter);

    /// <summary>R squared, which is a trainer's default for a regression.</summary>
    public static VarProMetric RSquared { get; } = OfNumbers("r2", "R squared", Metrics.RSquared, higherIsBetter: true);

    /// <summary>The root of the mean squared error.</summary>
    public static VarProMetric RootMeanSquaredError { get; } =
        OfNumbers("rmse", "RMSE", Metrics.RootMeanSquaredError, higherIsBetter: false);

    /// <summary>The mean absolute error.</summary>
    public static VarProMetric MeanAbsoluteError { get; } = OfNumbers("mae", "MAE", Metrics.MeanAbsoluteError, higherIsBetter: false);

    /// <summary>AUC, which is the default for classes.</summary>
    public static VarProMetric AreaUnderRocCurve { get; } = OfEachClass("auc", "AUC", RankMetrics.Auc);

    /// <summary>
    /// AUC-PR, as the average precision. ML.NET joins the curve's points by lines, which gives a slightly different figure.
    /// </summary>
    public static VarProMetric AreaUnderPrecisionRecallCurve { get; } = OfEachClass("auc-pr", "AUC-PR", RankMetrics.AveragePrecision);

    /// <summary>Log-loss in natural logarithms. ML.NET gives that of two classes in bits, which is 1.44 times as much.</summary>
    public static VarProMetric LogLoss { get; } = OfClasses("log-loss", Metrics.LogLoss, higherIsBetter: false);

    /// <summary>The share of the rows whose class is predicted.</summary>
    public static VarProMetric Accuracy { get; } = OfClasses("accuracy", Metrics.Accuracy, higherIsBetter: true);

    /// <summary>F1, at the trainer's own threshold.</summary>
    public static VarProMetric F1Score { get; } = OfEachClass("f1", "F1", Metrics.F1);

    internal static VarProMetric Concordance { get; } = Of("concordance", RankMetrics.Concordance, higherIsBetter: true);

    /// <summary>R squared against the label with its tails pulled in.</summary>
    internal static VarProMetric WinsorizedRSquared { get; } = Of("R squared", Metrics.RSquared, higherIsBetter: true);

    /// <summary>Its name, for display.</summary>
    internal string Name { get; }

    /// <summary>Its direction.</summary>
    internal bool HigherIsBetter { get; }

    internal static VarProMetric[] BuiltIn =>
        [RSquared, RootMeanSquaredError, MeanAbsoluteError, AreaUnderRocCurve, AreaUnderPrecisionRecallCurve, LogLoss, Accuracy, F1Score];

    /// <summary>As the command line spells it; null for the user's own.</summary>
    internal string? Flag { get; private init; }

    /// <summary>The task that it serves; Auto for any.</summary>
    internal VarProTask Task { get; private init; }

    /// <summary>A built-in metric, of some answers and one of their outputs or classes.</summary>
    internal Func<Answers, int, Score>? Formula { get; private init; }

    /// <summary>Whether it is taken for each output or class, and then averaged.</summary>
    internal bool IsOfEachOutput { get; private init; }

    /// <summary>The user's own.</summary>
    internal Func<IDataView, double>? Evaluate { get; private init; }

    /// <summary>
    /// A metric of your own, which needs a <see cref="VarProOptions.Trainer"/>. It serves any task, survival and ranking too.
    /// </summary>
    /// <param name="name">Its name, for display.</param>
    /// <param name="evaluate">
    /// Takes held-out rows as the trainer's model has transformed them, as ML.NET's <c>Evaluate</c> methods do.
    /// </param>
    /// <param name="higherIsBetter">Its direction.</param>
    public static VarProMetric Custom(string name, Func<IDataView, double> evaluate, bool higherIsBetter)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return new(name, higherIsBetter) { Evaluate = evaluate ?? throw new ArgumentNullException(nameof(evaluate)) };
    }

    /// <summary>Its name.</summary>
    public override string ToString() => Name;

    /// <summary>The measure behind a task's skill.</summary>
    internal static VarProMetric SkillFor(VarProTask task) =>
        task switch
        {
            VarProTask.Classification => AreaUnderRocCurve,
            VarProTask.Survival => Concordance,
            _ => RSquared,
        };

    /// <summary>The same, unless outliers that nothing predicts would then decide between sets.</summary>
    internal static VarProMetric DecisiveFor(Target target) => target.HasOutliers ? WinsorizedRSquared : SkillFor(target.Task);

    internal static VarProMetric Of(string name, Func<Answers, int, Score> formula, bool higherIsBetter) =>
        new(name, higherIsBetter) { Formula = formula, IsOfEachOutput = true };

    /// <summary>
    /// What a skill of 1 is worth near some value: the range from guessing to perfect or, where none is fixed, the value.
    /// </summary>
    internal double WorthOfSkill(double value) =>
        this == AreaUnderRocCurve || this == Concordance ? 0.5
        : Formula is not null && HigherIsBetter ? 1
        : Math.Abs(value);

    /// <summary>An R squared, AUC or concordance, on the scale where 0 is guessing and 1 is perfect.</summary>
    internal double SkillOf(double value) => 1 - (1 - value) / WorthOfSkill(1);

    /// <summary>The R squared, AUC or concordance that has a skill.</summary>
    internal double ValueOfSkill(double skill) => 1 - (1 - skill) * WorthOfSkill(1);

    private static VarProMetric OfNumbers(string flag, string name, Func<Answers, int, Score> formula, bool higherIsBetter) =>
        new(name, higherIsBetter) { Flag = flag, Task = VarProTask.Regression, Formula = formula, IsOfEachOutput = true };

    private static VarProMetric OfEachClass(string flag, string name, Func<Answers, int, Score> formula) =>
        new(name, higherIsBetter: true) { Flag = flag, Task = VarProTask.Classification, Formula = formula, IsOfEachOutput = true };

    private static VarProMetric OfClasses(string name, Func<Answers, Score> formula, bool higherIsBetter) =>
        new(name, higherIsBetter) { Flag = name, Task = VarProTask.Classification, Formula = (answers, _) => formula(answers) };
}
