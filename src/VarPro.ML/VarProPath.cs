namespace VarPro.ML;

/// <summary>
/// An order of the usable features in which the first K are the best K to have together, with a held-out figure for each K.
/// </summary>
public sealed class VarProPath
{
    internal VarProPath(string metricName, bool higherIsBetter, double withAll, VarProPathStep[] steps) =>
        (MetricName, HigherIsBetter, WithAll, Steps) = (metricName, higherIsBetter, withAll, steps);

    /// <summary>
    /// What was measured: your metric or, with none, "RMSE", "AUC" or "concordance". It is "R squared" for a trainer of numbers, a vector
    /// label or ranking.
    /// </summary>
    public string MetricName { get; }

    /// <summary>The metric's direction.</summary>
    public bool HigherIsBetter { get; }

    /// <summary>The metric with all the usable features.</summary>
    public double WithAll { get; }

    /// <summary>One step for each usable feature. Those that are always kept come first.</summary>
    public IReadOnlyList<VarProPathStep> Steps { get; }

    /// <summary>What a loss of 1 is worth in the user's own metric; null if the steps' losses are this library's own skill.</summary>
    internal double? SkillUnit { get; init; }

    /// <summary>Whether the steps' losses are measured on the winsorized label, as outliers would swamp them.</summary>
    internal bool IsWinsorized { get; init; }

    /// <summary>The loss of having no features; null if the metric cannot tell.</summary>
    internal double? LossOfNone { get; init; }
}
