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

    public static string Cutoff(VarProResult result) => $"{(result.IsCutoffValidated ? "validated " : "")}cutoff {result.Cutoff}";

    public static string Measure(VarProResult result) =>
        result.Task switch
        {
            VarProTask.Classification => "2 AUC - 1",
            VarProTask.Survival => "2 concordance - 1",
            _ => "R squared",
        };

    /// <summary>Null if the fit was not validated.</summary>
    public static string? Skill(VarProResult result) =>
        result.SkillCurve.Count == 0
            ? null
            : Invariant($"Held-out skill ({Measure(result)}): {(result.IsSkillMeasured ? "" : "about ")}{result.SkillWithSelected:F3} ")
                + Invariant($"with {result.Selected.Count} {(result.Selected.Count == 1 ? "feature" : "features")}, ")
                + Invariant($"{result.SkillWithAll:F3} with all {result.SkillCurve[^1].FeatureCount}.");

    /// <summary>What dropping the other features costs; null if the fit was not validated.</summary>
    public static string? Cost(VarProResult result)
    {
        if (result.SkillWithAll - result.SkillWithSelected is not { } loss)
            return null;
        int dropped = result.Features.Count - result.Selected.Count;
        if (dropped == 0)
            return "Nothing was dropped.";
        if (result.CostStandardError is not { } error)
            return "The skill of these features is only an estimate, from their number. Fit with this cutoff to measure it.";
        string figure = Invariant($"{Math.Round(loss, 3) + 0.0:F3} +/- {error:F3}");
        string cost = CostsNothing(loss, error) ? $"nothing ({figure})" : $"{figure} of skill";
        return Invariant($"Dropping the other {dropped:N0} costs {cost}.");
    }

    /// <summary>Empty if the result has no shares.</summary>
    public static string Share(VarProFeature feature) => feature.Share is { } share ? Invariant($"{100 * share:F1}%") : "";

    /// <summary>Such as "or perimeter or area"; empty if there are none.</summary>
    public static string StandIns(VarProFeature feature) =>
        string.Join(' ', feature.StandIns.Take(MostStandIns).Select(name => "or " + name))
        + (feature.StandIns.Count > MostStandIns ? Invariant($" or {feature.StandIns.Count - MostStandIns} more") : "");
}
