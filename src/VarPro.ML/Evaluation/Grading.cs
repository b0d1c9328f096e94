using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>A metric, bound to the labels of a table.</summary>
internal sealed class Grading
{
    // The held-out rows of all the folds are dealt into about this many parts, over which standard errors are taken.
    private const int Parts = 32;

    private static readonly string[] WordsForTrue = ["true", "yes", "y", "t", "1"];

    private readonly Target _target;
    private readonly RowUnits _units;

    public Grading(VarProMetric metric, Target target, RowUnits units)
    {
        (Metric, _target, _units) = (metric, target, units);
        if (target.Task != VarProTask.Classification || metric.Of is null)
            return;
        Classes = target.Names.Length == 1 ? [$"not {target.Names[0]}", target.Names[0]] : target.Names;
        int named = target.Names.Length == 1 ? 1 : Array.FindIndex(Classes, name => WordsForTrue.Contains(name.ToLowerInvariant()));
        Counted = Classes.Length > 2 ? Indices.Upto(Classes.Length) : [named >= 0 ? named : target.Plain[0].Mean <= 0.5 ? 1 : 0];
    }

    public VarProMetric Metric { get; }

    /// <summary>Empty for numbers.</summary>
    public string[] Classes { get; } = [];

    /// <summary>The classes that a metric of each class is averaged over.</summary>
    public int[] Counted { get; } = [];

    public string Name =>
        Counted is [var own] && (Metric == VarProMetric.F1Score || Metric == VarProMetric.AreaUnderPrecisionRecallCurve)
            ? $"{Metric.Name} of '{Classes[own]}'"
            : Metric.Name;

    public int Sign => Metric.HigherIsBetter ? 1 : -1;

    /// <summary>The user's metric, or else the default for the task. Refuses one that does not suit it.</summary>
    public static VarProMetric MetricFor(VarProOptions options, Target target, string label)
    {
        bool isClasses = target.Task == VarProTask.Classification;
        VarProMetric metric = options.Metric ?? (isClasses ? VarProMetric.AreaUnderRocCurve : VarProMetric.RSquared);
        if (metric.Of is null)
            return metric;
        if (!isClasses && (target.Task == VarProTask.Survival || target.Outputs > 1 || options.QueryColumnName is not null))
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

    /// <summary>The number in its own units, or the class's place.</summary>
    public double LabelOf(int row) =>
        Classes.Length == 0 ? _target.Plain[0].InOwnUnits(_target.Plain[0].Values[row])
        : Classes.Length == 2 ? (_target.Observed[0][row] > 0 ? 1 : 0)
        : Array.FindIndex(_target.Observed, output => output[row] > 0);

    /// <summary>The part of each of a fold's held-out rows. A unit lies in one part.</summary>
    public int[] PartsOf(int[] heldOut, int fold, int folds)
    {
        RowUnits units = _units.Among(heldOut);
        int parts = Math.Max(2, Parts / folds);
        return Array.ConvertAll(units.UnitOfRow, unit => fold * parts + (int)((long)unit * parts / units.Count));
    }

    public MetricScore Score(Answer[] answers)
    {
        double MeritOf(Answer[] some) => Sign * Metric.Of!(some, Counted);
        IEnumerable<int> parts = answers.Select(own => own.Part).Distinct().Order();
        return Array.TrueForAll(answers, own => Array.TrueForAll(own.Predicted, double.IsFinite))
            ? new(MeritOf(answers), [.. parts.Select(part => MeritOf(Array.FindAll(answers, own => own.Part != part)))])
            : MetricScore.Failed;
    }

    /// <summary>The score of answering the same rows with their mean.</summary>
    public MetricScore OfNone(Answer[] answers)
    {
        double[] mean = Classes.Length == 0 ? [answers.Mean(own => own.Label)] : [.. Classes.Select((_, own) => answers.Share(own))];
        return Score(Array.ConvertAll(answers, own => own with { Predicted = mean, Called = Array.IndexOf(mean, mean.Max()) }));
    }
}
