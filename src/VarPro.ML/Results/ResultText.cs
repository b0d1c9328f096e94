using static System.FormattableString;
using static VarPro.ML.DisplayText;

namespace VarPro.ML.Results;

/// <summary>A result as a plain table, for consoles and notebooks.</summary>
internal static class ResultText
{
    private const int MostSelected = 100,
        MostOthers = 15,
        WidestName = 40,
        BarWidth = 24;

    public static string Of(VarProResult result)
    {
        VarProFeature[] shown =
        [
            .. result
                .Selected.Take(MostSelected)
                .Concat(result.Features.Where(feature => !feature.Selected).Take(MostOthers))
                .OrderBy(feature => feature.Rank),
        ];
        int width = Math.Max("Feature".Length, shown.Max(feature => Cell(feature.Name).Length));
        double longest = Math.Max(2, result.Features[0].Importance);
        bool withQ = result.Cutoff.Needs == CutoffNeeds.PValues;
        bool withShare = result.Features[0].Share is not null;
        string further = (withQ ? " q-value  " : "") + new string(' ', BarWidth) + (withShare ? "   Share" : "");
        bool withFrequency = result.Features[0].Frequency is not null;
        further += withFrequency ? "  Frequency" : "";
        List<string> lines =
        [
            Invariant($"{result.Selected.Count} of {result.Features.Count} features selected for {Printable(result.LabelColumnName)} ")
                + Invariant($"({result.Task.ToString().ToLowerInvariant()}, {result.Rows} rows, {ResultWords.Cutoff(result)})"),
            .. new[] { ResultWords.Skill(result), ResultWords.Cost(result) }.OfType<string>().Select(Printable),
            "",
            $"Rank  {"Feature".PadRight(width)}  Importance  {further}  Status",
        ];
        HashSet<int> alsoKept = [.. ResultWords.IsValidatedNumber(result) ? result.Summary.Validation!.AlsoKept : []];
        string Why(VarProFeature feature) => feature.Selected && alsoKept.Contains(feature.Rank) ? ", for rows like these" : "";
        foreach (VarProFeature feature in shown)
        {
            string bar = new('#', (int)Math.Round(BarWidth * feature.Importance / longest)),
                share = withShare ? $"{ResultWords.Share(feature),6}  " : "",
                q = withQ ? Invariant($"{feature.QValue,8:F4}  ") : "";
            string start = Invariant($"{feature.Rank,4}  {Cell(feature.Name).PadRight(width)}  {feature.Importance,10:F2}");
            string frequency = withFrequency ? $"{ResultWords.Frequency(feature),9}  " : "";
            lines.Add($"{start}  {q}{bar,-BarWidth}  {share}{frequency}{Status(feature.Status)}{Why(feature)}{Copies(feature)}");
            if (feature is { Selected: true, TopValues.Count: > 0 })
                lines.Add($"        {Printable(ResultWords.TopValues(feature, result.Task))}");
        }
        if (shown.Length < result.Features.Count)
            lines.Add(Invariant($"      ... and {result.Features.Count - shown.Length} more"));
        lines.AddRange(result.Warnings.Select(warning => ResultWords.Line("Warning", warning)));
        return string.Join(Environment.NewLine, lines);
    }

    private static string Copies(VarProFeature feature) =>
        feature.TakesTurnsWith.Count > 0 ? $"; {Printable(ResultWords.Turns(feature))}"
        : feature.StandIns.Count > 0 ? $"; {Printable(ResultWords.StandIns(feature))}"
        : "";

    private static string Cell(string name) => Excerpt(Printable(name), WidestName);
}
