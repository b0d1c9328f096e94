using static System.FormattableString;

namespace VarPro.ML;

/// <summary>What the table and the report both say of a result.</summary>
internal static class ResultWords
{
    /// <summary>Starts a warning that only says what was done, and asks nothing of the user.</summary>
    public const string Note = "Note: ";

    private const int MostStandIns = 4;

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
            : Invariant($"Held-out skill ({Measure(result)}): {result.SkillWithSelected:F3} with {result.Selected.Count} ")
                + (result.Selected.Count == 1 ? "feature, " : "features, ")
                + Invariant($"{result.SkillWithAll:F3} with all {result.SkillCurve[^1].FeatureCount}.");

    /// <summary>Empty if the result has no shares.</summary>
    public static string Share(VarProFeature feature) => feature.Share is { } share ? Invariant($"{100 * share:F1}%") : "";

    /// <summary>Such as "or perimeter or area"; empty if there are none.</summary>
    public static string StandIns(VarProFeature feature) =>
        string.Join(' ', feature.StandIns.Take(MostStandIns).Select(name => "or " + name))
        + (feature.StandIns.Count > MostStandIns ? Invariant($" or {feature.StandIns.Count - MostStandIns} more") : "");
}
