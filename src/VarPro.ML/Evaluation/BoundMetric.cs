using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>A metric's value on held-out rows.</summary>
/// <param name="Value">The value; NaN if the model's answers are not numbers.</param>
/// <param name="Influence">How far each row moves it. Their squares add up to its variance.</param>
/// <param name="Scale">What an influence of 1 is worth, as the label's own units may not fit a Single.</param>
internal sealed record Score(double Value, float[] Influence, double Scale = 1);

/// <summary>A metric, bound to the labels of the rows that some folds hold out.</summary>
internal sealed class BoundMetric
{
    // A model that overfits noise seldom has a lower skill.
    private const double FarBelow = -0.25;

    private static readonly string[] WordsForTrue = ["true", "yes", "y", "t", "1"];

    private readonly Answers _unanswered;

    // By fold, the place of each row that it holds out among all the held-out rows.
    private readonly int[][] _places;

    /// <param name="metric">The metric.</param>
    /// <param name="folds">The folds.</param>
    /// <param name="positive">Of two classes, the one that F1 and AUC-PR are for; null for the true one, or else the rarer.</param>
    public BoundMetric(VarProMetric metric, Folds folds, string? positive = null)
    {
        (Metric, Folds) = (metric, folds);
        Target target = folds.Target;
        Classes = target.Classes;
        Counted = !metric.IsOfEachOutput ? [0]
            : Classes.Length != 2 ? Indices.Upto(target.Outputs)
            : [positive is null ? UsualPositive() : Array.IndexOf(Classes, positive)];
        _unanswered = Answers.Unanswered(folds, isWinsorized: metric == VarProMetric.WinsorizedRSquared);
        int[] placeOfRow = Indices.PlacesOf(folds.Rows, folds.Table.Rows);
        _places = Array.ConvertAll(folds.Each, fold => Array.ConvertAll(fold.HeldOut, row => placeOfRow[row]));
    }

    public VarProMetric Metric { get; }

    public Folds Folds { get; }

    /// <summary>Empty unless the label is one of classes.</summary>
    public string[] Classes { get; }

    /// <summary>The outputs or classes that the metric is averaged over.</summary>
    public int[] Counted { get; }

    public string Name =>
        Classes.Length == 2 && (Metric == VarProMetric.F1Score || Metric == VarProMetric.AreaUnderPrecisionRecallCurve)
            ? $"{Metric.Name} of '{Classes[Counted[0]]}'"
            : Metric.Name;

    /// <summary>1 if more is better, and otherwise -1.</summary>
    public int Sign => Metric.HigherIsBetter ? 1 : -1;

    private Score NotANumber => new(double.NaN, new float[Folds.Rows.Length]);

    /// <summary>Pools the folds of each repeat, and averages over the repeats.</summary>
    public Score Score(Predictions[] byFold) =>
        byFold.Length == 0 ? NotANumber
        : Metric.Evaluate is not null ? CustomMetric.Score(Metric, byFold, _places, Folds)
        : Score([.. Enumerable.Range(0, Folds.Repeats).Select(repeat => Pool(byFold, repeat))]);

    /// <summary>The score of answering every row with the mean label, in the units of some predictions.</summary>
    public Score ScoreGuessing(Predictions[] like) =>
        Metric.Evaluate is null ? Score([Pool(like).Guessed()]) : NotANumber;

    /// <summary>An R squared or AUC in words, if it is so low that the model is likely to be set up wrongly; else null.</summary>
    public string? FarBelowGuessing(Score score) =>
        Metric.SkillOf(score.Value + 2 * StandardError(score)) < FarBelow
            ? FormattableString.Invariant($"a held-out {Name} of {score.Value:G3}")
            : null;

    /// <summary>The standard error of a score or, row by row, of its difference from another.</summary>
    public double StandardError(Score score, Score? other = null)
    {
        float[] influence = [.. score.Influence];
        if (other is not null)
            Kernels.AddTo(influence, other.Influence, -1);
        return score.Scale * Math.Sqrt(Folds.Table.Units.VarianceOfSum(Folds.Rows, influence));
    }

    /// <summary>Every held-out row with its answer in one repeat.</summary>
    public Answers Pool(Predictions[] byFold, int repeat = 0)
    {
        T[] Pooled<T>(Func<Predictions, T[]> part)
        {
            var pooled = new T[Folds.Rows.Length];
            for (int fold = repeat * Folds.InRepeat; fold < (repeat + 1) * Folds.InRepeat; fold++)
            {
                (T[] values, int[] places) = (part(byFold[fold]), _places[fold]);
                for (int row = 0; row < places.Length; row++)
                    pooled[places[row]] = values[row];
            }
            return pooled;
        }
        Answers answers = _unanswered with
        {
            Predicted = [.. byFold[0].Values.Select((_, output) => Pooled(fold => fold.Values[output]))],
            Called = byFold[0].Called is null ? null : Pooled(fold => fold.Called!),
        };
        return byFold[0].Labels is null ? answers : answers with { Labels = [Pooled(fold => fold.Labels!)], Scale = 1 };
    }

    /// <summary>By output, the labels less the predictions, with a weighted mean of zero. Two classes are one output.</summary>
    public float[][] Residuals(Answers answers)
    {
        Target target = Folds.Target;
        float[] Of(int output)
        {
            // A risk is an estimate of the observed output, or at a horizon of its opposite.
            int place = answers.Predicted.Length - target.Outputs + output;
            float[] residuals = target.Survival is null
                ? [.. answers.Labels[place]]
                : [.. Folds.Rows.Select(row => target.Observed[output][row])];
            Kernels.AddTo(residuals, answers.Predicted[place], target.Horizons.Length > 0 ? 1 : -1);
            Kernels.Centre(residuals, Array.ConvertAll(Folds.Rows, row => Folds.Table.Weights[row]));
            return residuals;
        }
        return Array.ConvertAll(Indices.Upto(target.Outputs), Of);
    }

    /// <summary>An output that the rows cannot score, such as a class that they lack, is left out of the mean.</summary>
    private Score Score(Answers[] repeats)
    {
        if (!Array.TrueForAll(repeats, answers => answers.AreNumbers))
            return NotANumber;
        Score[] parts =
        [
            .. repeats
                .SelectMany(answers => Counted.Select(output => Metric.Formula!(answers, output)))
                .Where(part => double.IsFinite(part.Value)),
        ];
        var influence = new float[Folds.Rows.Length];
        foreach (Score part in parts)
            Kernels.AddTo(influence, part.Influence, 1.0 / parts.Length);
        return parts.Length == 0 ? NotANumber : new(parts.Average(part => part.Value), influence, parts[0].Scale);
    }

    private int UsualPositive() =>
        Folds.Target.Names.Length == 1 ? 1
        : Array.FindIndex(Classes, name => WordsForTrue.Contains(name.ToLowerInvariant())) is >= 0 and var named ? named
        : Folds.Target.Plain[0].Mean <= 0.5 ? 1
        : 0;
}
