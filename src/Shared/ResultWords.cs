using static System.FormattableString;

namespace VarPro.ML;

/// <summary>What the table and the report both say of a result.</summary>
internal static class ResultWords
{
    /// <summary>Starts a warning that only says what was done, and asks nothing of the user.</summary>
    public const string Note = "Note: ";

    private const int MostTopValues = 4;
    private const int MostStandIns = 4;

    public static bool IsNote(string warning) => warning.StartsWith(Note, StringComparison.Ordinal);

    /// <summary>A message after its kind, such as Warning. A note has its own.</summary>
    public static string Line(string kind, string message) => (IsNote(message) ? "" : $"{kind}: ") + DisplayText.Printable(message);

    /// <summary>Such as "Keep 8 of 73 columns for Sale_Price (2,930 rows)."</summary>
    public static string Headline(VarProResult result)
    {
        string kind = AreSlots(result) ? "features" : "columns";
        string costing = result.Features.Any(feature => feature.Cost != 1)
            ? Invariant($", at a cost of {result.Selected.Sum(feature => feature.Cost):G6}")
            : "";
        return Invariant($"Keep {result.Selected.Count:N0} of {result.Features.Count:N0} {kind} for {result.LabelColumnName} ")
            + Invariant($"({result.Rows:N0} rows){costing}.");
    }

    /// <summary>Whether the features are slots of a vector, and not whole columns.</summary>
    public static bool AreSlots(VarProResult result) => result.Features[0].Slots.Count > 0;

    public static string[] HeldOutLines(VarProResult result) =>
        result.HeldOutSummary.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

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
        IEnumerable<IGrouping<string, string>> ways = feature.TopValues
            .Take(MostTopValues)
            .GroupBy(Way, point => DisplayText.Excerpt(point.Category, 30));
        return string.Join("; ", ways.Select(way => $"{way.Key}: {DisplayText.Quoted(way, ", ")}"));
    }

    /// <summary>Such as "or perimeter or area"; empty if there are none.</summary>
    public static string StandIns(VarProFeature feature) =>
        string.Join(' ', feature.StandIns.Take(MostStandIns).Select(name => "or " + name))
        + (feature.StandIns.Count > MostStandIns ? Invariant($" or {feature.StandIns.Count - MostStandIns} more") : "");
}
