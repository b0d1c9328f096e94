using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>Which metric the options mean for a target.</summary>
internal static class MetricChoice
{
    /// <summary>The user's metric, or else a trainer's default. Refuses one that does not suit the target.</summary>
    public static VarProMetric For(VarProOptions options, Target target, string label)
    {
        bool isClasses = target.Task == VarProTask.Classification;
        VarProMetric metric = options.Metric ?? (isClasses ? VarProMetric.AreaUnderRocCurve : VarProMetric.RSquared);
        if (metric.Evaluate is not null)
            return metric;
        if (!isClasses && !IsOneNumber(options, target))
        {
            throw new VarProException(
                $"The metric {metric} needs a label of one number or class a row, and '{label}' is for survival or ranking, "
                    + "or is a vector. Leave " + OptionHints.Trainer + " and " + OptionHints.Metric + " unset, "
                    + "or in a program give a VarProMetric.Custom."
            );
        }
        IEnumerable<VarProMetric> suited = VarProMetric.BuiltIn.Where(other => other.Task == target.Task);
        return metric.Task == target.Task
            ? metric
            : throw new VarProException(
                $"The metric {metric} is for {(isClasses ? "numbers" : "classes")}, and the label '{label}' was read as "
                    + $"{(isClasses ? "classes" : "numbers")}. Use one of {string.Join(", ", suited)}, "
                    + "or " + (isClasses ? OptionHints.Regression : OptionHints.Classification) + "."
            );
    }

    /// <summary>The metric that figures are given in when the user has named none.</summary>
    public static VarProMetric Familiar(VarProOptions options, Target target) =>
        IsOneNumber(options, target) ? VarProMetric.RootMeanSquaredError : VarProMetric.SkillFor(target.Task);

    public static bool IsOneNumber(VarProOptions options, Target target) =>
        target is { Task: VarProTask.Regression, Outputs: 1 } && options.QueryColumnName is null;
}
