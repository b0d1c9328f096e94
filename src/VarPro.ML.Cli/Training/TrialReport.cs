using System.Text;
using VarPro.ML.Evaluation;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>What the trials found, in words.</summary>
/// <param name="selected">The trial on the selected columns.</param>
/// <param name="form">The label.</param>
/// <param name="positive">Of two classes, the one whose probability is given.</param>
/// <param name="threshold">The user's threshold, if any.</param>
/// <param name="metric">The user's metric, if any.</param>
internal sealed class TrialReport(Trial selected, LabelForm form, string? positive, Threshold? threshold, TrialMetric? metric)
{
    // Below this share, a class is too seldom the likelier one for a threshold of one half to find it.
    private const double Rare = 0.3;

    // A model that is this far below the selection's own small trees has missed something.
    private const double WellShort = 0.1;

    public string Comparison(Trial all, int foldsRun, bool areConsecutive, bool isWeighted)
    {
        (string Name, Func<Answer[], double> Of)[] metrics = Columns();
        if (metric is not null && !Array.Exists(metrics, own => IsShownAs(own.Name)))
            metrics = [(DisplayText.Printable(metric.Name), metric.Of), .. metrics];
        string folds = (foldsRun < TrialFolds.Count ? Invariant($"{foldsRun} of ") : "") + Invariant($"{TrialFolds.Count} folds");
        var table = new StringBuilder($"{selected.Learner.Name} over {folds}{(areConsecutive ? " of consecutive rows" : "")} ");
        table.AppendLine(isWeighted ? "(weighted mean +/- standard error):" : "(mean +/- standard error):");
        table.AppendLine().AppendLine(Line("", "Columns", metrics.Select(own => own.Name)));
        foreach ((string name, Trial trial) in new[] { ("Without selection", all), ("With selection", selected) })
        {
            Answer[][] parts = [.. trial.Answers.GroupBy(answer => answer.Part, (_, part) => part.ToArray())];
            table.AppendLine(Line(name, Invariant($"{trial.Columns:0.#}"), metrics.Select(own => Summary(parts.Select(own.Of)))));
        }
        return table.ToString();
    }

    /// <summary>Precision and recall for the rarer of two classes, if it is rare or has a threshold.</summary>
    public IEnumerable<string> Thresholds(string rarer)
    {
        int own = Array.IndexOf(form.Classes, rarer);
        Answer[] answers = selected.Answers;
        double share = answers.Average(answer => answer.Label == own ? 1 : 0);
        if (threshold is null && share is not (> 0 and < Rare))
            yield break;
        (double Precision, double Recall, double F1) At(double least) => answers.Finding(own, answer => answer.Predicted[own] >= least);
        string Words(double least) => Invariant($"precision {At(least).Precision:F2} and recall {At(least).Recall:F2}");
        double used = threshold?.Probability ?? 0.5;
        double best = Candidates(answers, own).MaxBy(least => At(least).F1);
        yield return Invariant($"The model predicts '{rarer}' ({100 * share:G2}% of rows) from a probability of {used}: {Words(used)}.");
        if (At(best).F1 > At(used).F1)
            yield return Invariant($"The best F1 is with --threshold {best}: {Words(best)}.");
    }

    /// <summary>Null if the model comes near the skill that the selection printed.</summary>
    public string? Shortfall(VarProResult result) =>
        Skill(selected.Answers) is var skill && result.SkillWithSelected is { } printed && skill < printed - WellShort && printed > 0
            ? Invariant($"The trained model's held-out skill is {skill:F2}, well short of the {printed:F2} that selection saw. ")
                + "Go by the metrics above, which are the model's own."
            : null;

    /// <summary>Every value of two digits that some row's probability rounds down to.</summary>
    private static IEnumerable<double> Candidates(Answer[] answers, int own)
    {
        static double TwoDigits(double chance) => Math.Round(chance, 1 - (int)Math.Floor(Math.Log10(chance)), MidpointRounding.ToZero);
        return answers.Select(answer => TwoDigits(Math.Clamp(answer.Predicted[own], 1e-4, 0.99))).Distinct().OrderDescending();
    }

    private static string Line(string name, string columns, IEnumerable<string> metrics) =>
        $"{name,-18}{columns,8}{string.Concat(metrics.Select(metric => $" {metric,21}"))}";

    private static string Summary(IEnumerable<double> ofParts)
    {
        double[] values = [.. ofParts.Where(double.IsFinite)];
        if (values.Length < 2)
            return "too few rows";
        double mean = values.Average();
        double error = Math.Sqrt(values.Sum(value => Math.Pow(value - mean, 2)) / (values.Length - 1) / values.Length);
        return mean >= 1000 ? Invariant($"{mean:F0} +/- {error:F0}") : Invariant($"{mean:G4} +/- {error:G2}");
    }

    private bool IsShownAs(string column) =>
        metric!.Name.Equals(column, StringComparison.OrdinalIgnoreCase)
        || (column, metric.Name) == ("R-squared", VarProMetric.RSquared.Name)
        || metric.Name == $"{column} of '{positive}'";

    /// <summary>The measure of the skill that selection prints.</summary>
    private double Skill(Answer[] answers) =>
        form.HasClasses ? 2 * Metrics.MeanOver(Enumerable.Range(0, form.Classes.Length), answers.Auc) - 1 : answers.RSquared();

    private (string, Func<Answer[], double>)[] Columns()
    {
        if (!form.HasClasses)
            return [("RMSE", Metrics.RootMeanSquaredError), ("R-squared", Metrics.RSquared)];
        (string, Func<Answer[], double>)[] common = [("Accuracy", Metrics.Accuracy), ("Log-loss", Metrics.LogLoss)];
        int own = Array.IndexOf(form.Classes, positive);
        return own < 0 ? common : [.. common, ("AUC", answers => answers.Auc(own)), ("F1", answers => answers.F1(own))];
    }
}
