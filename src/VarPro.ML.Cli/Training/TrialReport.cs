using System.Text;
using VarPro.ML.Evaluation;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>What the trials found, in words.</summary>
/// <param name="trials">The trials.</param>
/// <param name="selected">The best of them on the selected columns.</param>
/// <param name="positive">Of two classes, the one whose probability is given.</param>
/// <param name="threshold">The user's threshold, if any.</param>
internal sealed class TrialReport(Trials trials, Trial selected, string? positive, Threshold? threshold)
{
    // Below this share, a class is too seldom the likelier one for a threshold of one half to find it.
    private const double Rare = 0.3;

    // A model whose skill is this far below that of the selection's own small trees has missed something.
    private const double WellShort = 0.1;

    private readonly Folds _folds = selected.Evaluator.Folds;

    public string Comparison(Trial all, bool isWeighted)
    {
        (string Heading, BoundMetric Metric)[] columns = Columns();
        string folds = (_folds.Each.Length < Folds.Parts ? Invariant($"{_folds.Each.Length} of ") : "") + Invariant($"{Folds.Parts} folds");
        var table =
            new StringBuilder($"{selected.Learner.Name} over {folds}{(_folds.Table.Units.IsOrdered ? " of consecutive rows" : "")} ");
        table.AppendLine(isWeighted ? "(weighted, +/- standard error):" : "(+/- standard error):");
        table.AppendLine().AppendLine(Line("", "Columns", columns.Select(column => DisplayText.Printable(column.Heading))));
        foreach ((string name, Trial trial) in new[] { ("Without selection", all), ("With selection", selected) })
            table.AppendLine(Line(name, Invariant($"{trials.ColumnsOf(trial):0.#}"), columns.Select(column => Cell(trial, column.Metric))));
        return table.ToString();
    }

    /// <summary>Precision and recall for the rarer of two classes, if it is rare or has a threshold.</summary>
    public IEnumerable<string> Thresholds(string rarer)
    {
        Answers answers = selected.Evaluator.Metric.Pool(selected.Evaluator.Predict(selected.Sets));
        int ofClass = Array.IndexOf(selected.Evaluator.Metric.Classes, rarer);
        (float[] labels, float[] chances) = (answers.Labels[ofClass], answers.Predicted[ofClass]);
        double share = labels.Average();
        if (threshold is null && share is not (> 0 and < Rare))
            yield break;
        Answers From(double least) =>
            answers with { Called = Array.ConvertAll(chances, chance => chance >= least ? ofClass : 1 - ofClass) };
        double F1(double least) => Metrics.F1(From(least), ofClass).Value;
        string Words(double least)
        {
            double Called(int row) => chances[row] >= least ? 1 : 0;
            double RightOf(Func<int, double> among) => Metrics.Ratio(answers.Weights, row => Called(row) * labels[row], among).Value;
            return Invariant($"precision {double.MaxNumber(0, RightOf(Called)):F2} and recall {RightOf(row => labels[row]):F2}");
        }
        double used = threshold?.Probability ?? 0.5;
        double best = chances.Select(TwoDigits).Distinct().OrderDescending().MaxBy(F1);
        yield return Invariant($"The model predicts '{rarer}' ({100 * share:G2}% of rows) from a probability of {used}: {Words(used)}.");
        if (F1(best) > F1(used))
            yield return Invariant($"The best F1 is with --threshold {best}: {Words(best)}.");
    }

    /// <summary>Null if the model comes near the figure that the selection printed.</summary>
    public static string? Shortfall(Trial trial, VarProResult result)
    {
        (VarProMetric metric, double skill) = (VarProMetric.SkillFor(result.Task), trial.Evaluator.SkillOf(trial.Sets).Skill);
        return result.SkillWithSelected is > 0 and { } seen && skill < seen - WellShort
            ? Invariant($"The trained model's held-out {metric.Name} is {metric.ValueOfSkill(skill):F2}, well short of the ")
                + Invariant($"{metric.ValueOfSkill(seen):F2} that selection saw. Go by the metrics above, which are the model's own.")
            : null;
    }

    /// <summary>Rounds a probability down.</summary>
    private static double TwoDigits(float chance)
    {
        double bounded = Math.Clamp(chance, 1e-4, 0.99);
        return Math.Round(bounded, 1 - (int)Math.Floor(Math.Log10(bounded)), MidpointRounding.ToZero);
    }

    private static string Line(string name, string columns, IEnumerable<string> metrics) =>
        $"{name,-18}{columns,8}{string.Concat(metrics.Select(metric => $" {metric,21}"))}";

    private static string Cell(Trial trial, BoundMetric metric)
    {
        Score score = metric.Score(trial.Evaluator.Predict(trial.Sets));
        (double value, double error) = (score.Value, metric.StandardError(score));
        return !double.IsFinite(value) ? "too few rows"
            : value >= 1000 ? Invariant($"{value:F0} +/- {error:F0}")
            : Invariant($"{value:G4} +/- {error:G2}");
    }

    /// <summary>The task's usual metrics, after the user's own if that is another.</summary>
    private (string Heading, BoundMetric Metric)[] Columns()
    {
        (string, VarProMetric)[] ofClasses = [("Accuracy", VarProMetric.Accuracy), ("Log-loss", VarProMetric.LogLoss)];
        (string Heading, VarProMetric Metric)[] usual =
            _folds.Target.Task == VarProTask.Regression ? [("RMSE", VarProMetric.RootMeanSquaredError), ("R-squared", VarProMetric.RSquared)]
            : positive is null ? ofClasses
            : [.. ofClasses, ("AUC", VarProMetric.AreaUnderRocCurve), ("F1", VarProMetric.F1Score)];
        (string Heading, BoundMetric Metric)[] columns =
            [.. usual.Select(each => (each.Heading, new BoundMetric(each.Metric, _folds, positive)))];
        BoundMetric? asked = trials.Metric is { } metric ? new(metric, _folds) : null;
        return asked is null || Array.Exists(columns, column => column.Metric.Name == asked.Name)
            ? columns
            : [(asked.Name, asked), .. columns];
    }
}
