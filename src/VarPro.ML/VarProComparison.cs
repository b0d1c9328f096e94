using VarPro.ML.Results;

namespace VarPro.ML;

/// <summary>A metric on held-out rows, with all the usable features and with only some of them.</summary>
public sealed class VarProComparison
{
    internal VarProComparison(string metricName, bool higherIsBetter, double withAll, double withKept, double standardError)
    {
        (MetricName, HigherIsBetter, WithAll, WithKept, StandardError) = (metricName, higherIsBetter, withAll, withKept, standardError);
        Cost = higherIsBetter ? withAll - withKept : withKept - withAll;
    }

    /// <summary>What was measured, such as "MAE" or "F1 of 'fraud'".</summary>
    public string MetricName { get; }

    /// <summary>The metric with all the features.</summary>
    public double WithAll { get; }

    /// <summary>The metric with those that are kept.</summary>
    public double WithKept { get; }

    /// <summary>How much worse that is, whichever way the metric runs. It is negative if dropping features helps.</summary>
    public double Cost { get; }

    /// <summary>The standard error of <see cref="Cost"/>, from comparing the two on the same rows.</summary>
    public double StandardError { get; }

    internal bool HigherIsBetter { get; }

    /// <summary>Both values, and the cost with its error.</summary>
    public override string ToString() =>
        $"{MetricName}: {FigureText.Value(WithKept, WithAll)} against {FigureText.Value(WithAll, WithAll)} with all. "
        + FigureText.Difference(this);
}
