using VarPro.ML.Results;

namespace VarPro.ML;

/// <summary>How your fitted model does on the rows that were scored.</summary>
public sealed class VarProModelScore
{
    internal VarProModelScore(string metricName, double value, double standardError) =>
        (MetricName, Value, StandardError) = (metricName, value, standardError);

    /// <summary>What was measured: the options' metric, or else R squared or AUC.</summary>
    public string MetricName { get; }

    /// <summary>The metric, against the label that the model learned.</summary>
    public double Value { get; }

    /// <summary>Its standard error.</summary>
    public double StandardError { get; }

    /// <summary>The metric with its value.</summary>
    public override string ToString() =>
        $"{MetricName}: {FigureText.Value(Value, Value)} (+/- {FigureText.Value(StandardError, Value)})";
}
