using Microsoft.ML;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML;

/// <summary>The quantity whose mean is compared inside a rule and after its release: the paper's g(Y), or an estimate of it.</summary>
public sealed class VarProTarget
{
    private const int MostTimes = 50;

    private VarProTarget(TargetKind kind) => Kind = kind;

    /// <summary>The label itself: a number, a vector with an importance for each output, or classes with one for each class.</summary>
    public static VarProTarget Label { get; } = new(TargetKind.Label);

    internal TargetKind Kind { get; }

    internal Func<double, double>? Map { get; private init; }

    internal string? ClassName { get; private init; }

    /// <summary>The column of predictions or of events.</summary>
    internal string? Column { get; private init; }

    internal IEstimator<ITransformer>? Estimator { get; private init; }

    internal double[] Times { get; private init; } = [];

    internal string[] EventValues { get; private init; } = [];

    internal bool IsSurvival => Kind is TargetKind.CumulativeHazard or TargetKind.RestrictedMean or TargetKind.SurvivalProbability;

    /// <summary>Your function of a numeric label, such as <c>Math.Log</c>. Rows where it gives NaN are left out and counted.</summary>
    /// <param name="function">Called once for each row that has a label.</param>
    public static VarProTarget Function(Func<double, double> function) =>
        new(TargetKind.Function) { Map = function ?? throw new ArgumentNullException(nameof(function)) };

    /// <summary>One class against all the others.</summary>
    /// <param name="className">The class as text; numbers in the invariant culture, Booleans as <c>True</c> or <c>False</c>.</param>
    public static VarProTarget Class(string className) => new(TargetKind.Class) { ClassName = Named(className, nameof(className)) };

    /// <summary>A model's predictions in place of the label, which is then not read.</summary>
    /// <param name="columnName">A column of numbers, or of vectors such as class probabilities.</param>
    public static VarProTarget Predictions(string columnName) =>
        new(TargetKind.Predictions) { Column = Named(columnName, nameof(columnName)) };

    /// <summary>The predictions of a trainer, or of a pipeline that ends in one. It is fitted to the same data at every fit.</summary>
    /// <param name="trainer">Any ML.NET estimator that keeps the rows and their order.</param>
    /// <param name="scoreColumnName">The column of its output to use.</param>
    public static VarProTarget Trainer(IEstimator<ITransformer> trainer, string scoreColumnName = "Score") =>
        new(TargetKind.Trainer)
        {
            Estimator = trainer ?? throw new ArgumentNullException(nameof(trainer)),
            Column = Named(scoreColumnName, nameof(scoreColumnName)),
        };

    /// <summary>Survival, measured by the integrated cumulative hazard. The label column holds the times.</summary>
    /// <param name="eventColumnName">True, 1 or yes where the event was seen; false, 0 or no where the time is censored.
    /// For any other coding, see <see cref="WithEventValue"/>.</param>
    public static VarProTarget Survival(string eventColumnName) =>
        new(TargetKind.CumulativeHazard) { Column = Named(eventColumnName, nameof(eventColumnName)) };

    /// <summary>Survival, measured by the restricted mean survival time, with an importance for each horizon.</summary>
    /// <param name="eventColumnName">As for <see cref="Survival"/>.</param>
    /// <param name="horizons">Times within the follow-up.</param>
    public static VarProTarget RestrictedMeanSurvival(string eventColumnName, params double[] horizons) =>
        new(TargetKind.RestrictedMean) { Column = Named(eventColumnName, nameof(eventColumnName)), Times = CheckedTimes(horizons) };

    /// <summary>Survival, measured by the probability of outliving a time, with an importance for each time.</summary>
    /// <param name="eventColumnName">As for <see cref="Survival"/>.</param>
    /// <param name="times">Times within the follow-up.</param>
    public static VarProTarget SurvivalProbability(string eventColumnName, params double[] times) =>
        new(TargetKind.SurvivalProbability) { Column = Named(eventColumnName, nameof(eventColumnName)), Times = CheckedTimes(times) };

    /// <summary>
    /// The same survival target, with the value of the event column that means the event. Every other value counts as censored, so with
    /// several causes the features are those of this cause's own hazard.
    /// </summary>
    /// <param name="values">One value as text, such as <c>"2"</c>, or several that all count as the event.</param>
    public VarProTarget WithEventValue(params string[] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        if (!IsSurvival)
            throw new VarProException($"The target is {this}, which has no event. Start from VarProTarget.Survival(eventColumnName).");
        if (values.Length == 0 || Array.Exists(values, string.IsNullOrWhiteSpace))
            throw new VarProException($"The event value for '{Column}' is blank. Name the value that means the event, such as 2.");
        return new VarProTarget(Kind) { Column = Column, Times = Times, EventValues = [.. values] };
    }

    /// <summary>The target in words.</summary>
    public override string ToString() =>
        Kind switch
        {
            TargetKind.Label => "the label",
            TargetKind.Function => "a function of the label",
            TargetKind.Class => $"the class '{ClassName}'",
            TargetKind.Predictions => $"the predictions in '{Column}'",
            TargetKind.Trainer => "a trainer's predictions",
            TargetKind.CumulativeHazard => "the integrated cumulative hazard",
            TargetKind.RestrictedMean => "the restricted mean survival time",
            _ => "the survival probability",
        };

    internal void CheckTask(VarProTask task)
    {
        VarProTask implied =
            IsSurvival ? VarProTask.Survival
            : Kind == TargetKind.Class ? VarProTask.Classification
            : VarProTask.Regression;
        if (task == VarProTask.Survival && !IsSurvival)
        {
            throw new VarProException(
                "The task is survival, but no event column is named. Set the target to VarProTarget.Survival(eventColumnName)."
            );
        }

        if (task != VarProTask.Auto && task != implied && Kind is not (TargetKind.Label or TargetKind.Predictions or TargetKind.Trainer))
            throw new VarProException($"The task is {task}, but the target is {this}. Leave " + OptionHints.Task + " unset.");
    }

    private static string Named(string name, string parameter)
    {
        ArgumentException.ThrowIfNullOrEmpty(name, parameter);
        return name;
    }

    private static double[] CheckedTimes(double[] times)
    {
        ArgumentNullException.ThrowIfNull(times);
        if (times.Length is 0 or > MostTimes)
            throw new VarProException(Invariant($"There are {times.Length} survival horizons. Give from 1 to {MostTimes}."));
        foreach (double time in times.Where(time => !double.IsFinite(time) || time <= 0))
            throw new VarProException(Invariant($"The survival horizon {time} is not a positive time. Give one within the follow-up."));
        return [.. times.Distinct().Order()];
    }
}
