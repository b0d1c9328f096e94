using System.Globalization;
using static System.FormattableString;

namespace VarPro.ML;

/// <summary>What the table and the report both say of a result.</summary>
internal static class ResultWords
{
    /// <summary>Starts a warning that only says what was done, and asks nothing of the user.</summary>
    public const string Note = "Note: ";

    /// <summary>A loss of skill below this does not count as one.</summary>
    public const double NoCost = 0.005;

    private const int MostStandIns = 4;

    /// <summary>Whether a loss is shown to be too small to count.</summary>
    public static bool CostsNothing(double loss, double standardError) => loss + 2 * standardError < NoCost;

    public static bool IsNote(string warning) => warning.StartsWith(Note, StringComparison.Ordinal);

    /// <summary>A message after its kind, such as Warning. A note has its own.</summary>
    public static string Line(string kind, string message) => (IsNote(message) ? "" : $"{kind}: ") + DisplayText.Printable(message);

    public static bool IsValidatedNumber(VarProResult result) => result.IsCutoffValidated && char.IsDigit(result.Cutoff.ToString()[0]);

    public static string Cutoff(VarProResult result) => $"{(IsValidatedNumber(result) ? "validated " : "")}cutoff {result.Cutoff}";

    public static string Measure(VarProTask task) =>
        task switch
        {
            VarProTask.Classification => "2 AUC - 1",
            VarProTask.Survival => "2 concordance - 1",
            _ => "R squared",
        };

    /// <summary>In the user's metric if it was measured, and else in our own skill. Null if the fit was not validated.</summary>
    public static string? Skill(VarProResult result)
    {
        if (result.SkillCurve.Count == 0)
            return null;
        string rows = result.Settings.ContainsKey("validationRows") ? "Validation" : "Held-out";
        string kept = Invariant($"with {result.Selected.Count} {(result.Selected.Count == 1 ? "feature" : "features")}");
        string all = Invariant($"with all {result.SkillCurve[^1].FeatureCount}");
        string judge = result.Settings.TryGetValue("trainer", out string? trainer) ? trainer : "our own trees";
        return result.Comparison is { } own
            ? $"{rows} {own.MetricName} ({judge}): {Figure(own.WithKept, own)} {kept}, {Figure(own.WithAll, own)} {all}."
            : Invariant($"{rows} skill ({Measure(result.Task)}): {(result.IsSkillMeasured ? "" : "about ")}{result.SkillWithSelected:F3} ")
                + Invariant($"{kept}, {result.SkillWithAll:F3} {all}.");
    }

    /// <summary>With as many decimals as give the larger of a comparison's values four digits.</summary>
    public static string Figure(double value, VarProComparison of)
    {
        double size = Math.Max(Math.Abs(of.WithAll), Math.Abs(of.WithKept));
        int decimals = size > 0 ? Math.Max(0, 3 - (int)Math.Floor(Math.Log10(size))) : 3;
        return decimals > 12 || size > 1e12
            ? Invariant($"{value:G4}")
            : (Math.Round(value, decimals) + 0.0).ToString(Invariant($"F{decimals}"), CultureInfo.InvariantCulture);
    }

    /// <summary>What dropping the other features costs; null if the fit was not validated.</summary>
    public static string? Cost(VarProResult result)
    {
        if (result.SkillWithAll - result.SkillWithSelected is not { } loss)
            return null;

        // A feature that failed on the validation rows has no part in the figure for all.
        int failed = result.Features.Count(feature => feature.Status == FeatureStatus.FailsValidation);
        int dropped = result.Features.Count - result.Selected.Count - failed;
        if (dropped == 0)
            return failed == 0 ? "Nothing was dropped." : "Nothing was dropped but what fails on the validation rows.";
        if (result.Comparison is { } own)
        {
            return Invariant($"Dropping the other {dropped:N0} makes {own.MetricName} {(own.Cost < 0 ? "better" : "worse")} ")
                + $"by {Figure(Math.Abs(own.Cost), own)} +/- {Figure(own.StandardError, own)}.";
        }
        if (result.CostStandardError is not { } error)
            return "The skill of these features is only an estimate, from their number. Fit with this cutoff to measure it.";
        string figure = Invariant($"{Math.Round(loss, 3) + 0.0:F3} +/- {error:F3}");
        string cost = CostsNothing(loss, error) ? $"nothing ({figure})" : $"{figure} of skill";
        return Invariant($"Dropping the other {dropped:N0} costs {cost}.");
    }

    /// <summary>Empty if the result has no shares.</summary>
    public static string Share(VarProFeature feature) => feature.Share is { } share ? Invariant($"{100 * share:F1}%") : "";

    /// <summary>Empty with no resamples.</summary>
    public static string Frequency(VarProFeature feature) => feature.Frequency is { } share ? Invariant($"{100 * share:F0}%") : "";

    /// <summary>Empty if it takes turns with none.</summary>
    public static string Turns(VarProFeature feature) =>
        feature.TakesTurnsWith.Count == 0
            ? ""
            : Invariant(
                $"takes turns with {DisplayText.List(feature.TakesTurnsWith)} ({100 * feature.JointFrequency:F0}% for any of them)"
            );

    /// <summary>Such as "higher price: 'oak', 'view'; lower price: 'damp'"; empty if it has no words or levels to name.</summary>
    public static string TopValues(VarProFeature feature, VarProTask task)
    {
        string Way(VarProEffectPoint point) =>
            task == VarProTask.Classification ? $"{(point.Effect > 0 ? "more" : "less")} '{point.Output}'"
            : $"{(point.Effect > 0 ? "higher" : "lower")} {point.Output}";
        IEnumerable<IGrouping<string, string>> ways = feature.TopValues.GroupBy(Way, point => DisplayText.Excerpt(point.Category, 30));
        return string.Join("; ", ways.Select(way => $"{way.Key}: {DisplayText.Quoted(way, ", ")}"));
    }

    /// <summary>Such as "or perimeter or area"; empty if there are none.</summary>
    public static string StandIns(VarProFeature feature) =>
        string.Join(' ', feature.StandIns.Take(MostStandIns).Select(name => "or " + name))
        + (feature.StandIns.Count > MostStandIns ? Invariant($" or {feature.StandIns.Count - MostStandIns} more") : "");
}
