using static System.FormattableString;
using static VarPro.ML.DisplayText;

namespace VarPro.ML.Results;

/// <summary>A result as a plain table, for consoles and notebooks: the kept features, a line, and the best of the rest.</summary>
internal static class ResultText
{
    private const int MostKept = 100;
    private const int MostDropped = 10;
    private const int WidestName = 40;

    public static string Of(VarProResult result)
    {
        IReadOnlyList<VarProPathStep> path = result.Cutoff.CutsImportances ? [] : result.Path?.Steps ?? [];
        Dictionary<string, VarProFeature> byName = result.Features.ToDictionary(feature => feature.Name);
        ILookup<bool, VarProFeature> byKept =
            path.Select(step => byName[step.Feature]).Union(result.Features).ToLookup(each => each.Selected);
        VarProFeature[] listed = [.. byKept[true], .. byKept[false]];

        // A step's figure is that of the features listed so far only while the list follows the path.
        Dictionary<string, VarProPathStep> steps = path.Zip(listed.Where(feature => feature.IsUsable))
            .TakeWhile(pair => pair.First.Feature == pair.Second.Name)
            .ToDictionary(pair => pair.First.Feature, pair => pair.First);
        VarProFeature[] kept = [.. byKept[true].Take(MostKept)];

        // A feature that could not be scored is named, however many come before it.
        IEnumerable<VarProFeature> unusable = byKept[false].Where(feature => !feature.IsUsable).Take(MostDropped);
        VarProFeature[] dropped = [.. byKept[false].Take(MostDropped).Union(unusable)];
        Dictionary<VarProFeature, int> numbers = Enumerable.Range(1, listed.Length).ToDictionary(number => listed[number - 1]);
        var table = new Table(ColumnsOf(result, steps, numbers), [.. kept, .. dropped]);

        List<string> lines =
            [Printable(ResultWords.Headline(result)), .. ResultWords.HeldOutLines(result).Select(Printable), "", table.Heading];
        foreach (VarProFeature feature in kept)
        {
            lines.Add(table.Line(feature));
            if (feature.TopValues.Count > 0)
                lines.Add($"{table.Indent}  {Printable(ResultWords.TopValues(feature, result.Task))}");
        }
        IEnumerable<string> More(int count) => count > 0 ? [Invariant($"{table.Indent}... and {count:N0} more")] : [];
        lines.AddRange(More(result.Selected.Count - kept.Length));
        lines.AddRange(dropped.Length > 0 ? [$"{table.Indent}-- dropped --", .. dropped.Select(table.Line)] : []);
        lines.AddRange(More(byKept[false].Count() - dropped.Length));
        if (kept.Concat(dropped).Any(feature => steps.TryGetValue(feature.Name, out VarProPathStep? step) && !step.IsMeasured))
            lines.Add($"{table.Indent}A figure with ~ is estimated from the steps around it.");
        lines.AddRange(result.Warnings.Select(warning => ResultWords.Line("Warning", warning)));
        return string.Join(Environment.NewLine, lines);
    }

    private static Column[] ColumnsOf(VarProResult result, Dictionary<string, VarProPathStep> steps, Dictionary<VarProFeature, int> numbers)
    {
        string SoFar(VarProFeature feature) =>
            steps.TryGetValue(feature.Name, out VarProPathStep? step)
                ? (step.IsMeasured ? "" : "~") + FigureText.Value(step.Value, result.Path!.WithAll)
                : "";
        bool isFdr = result.Cutoff.Rule == CutoffRule.FalseDiscoveryRate;
        string Why(VarProFeature feature) =>
            feature.TakesTurnsWith.Count > 0 ? $"{feature.Reason}; {ResultWords.Turns(feature)}"
            : isFdr && feature is { Selected: true, StandIns.Count: > 0 } ? $"{feature.Reason}; {ResultWords.StandIns(feature)}"
            : feature.Reason;
        Column?[] columns =
        [
            new("", feature => Invariant($"{numbers[feature],3}")),
            new(ResultWords.AreSlots(result) ? "Feature" : "Column", feature => Excerpt(Printable(feature.Name), WidestName), IsText: true),
            steps.Count > 0 ? new($"{Printable(result.Path!.MetricName)} so far", SoFar) : null,
            result.Features.Any(feature => feature.Cost != 1) ? new("Cost", feature => Invariant($"{feature.Cost:G6}")) : null,
            new("Importance", feature => Invariant($"{feature.Importance:F2}")),
            result.ModelScore is { } model ? new("Your model loses", feature => Loss(feature, model.Value)) : null,
            isFdr ? new("q-value", feature => Invariant($"{feature.QValue:F4}")) : null,
            result.Features[0].Frequency is null ? null : new("Frequency", ResultWords.Frequency),
            new("Why", feature => Printable(Why(feature)), IsText: true),
        ];
        return [.. columns.OfType<Column>()];
    }

    private static string Loss(VarProFeature feature, double like) =>
        $"{FigureText.Value(feature.ModelLoss ?? 0, like / 10)} +/- {FigureText.Value(feature.ModelLossStandardError ?? 0, like / 10)}";

    private sealed record Column(string Heading, Func<VarProFeature, string> Cell, bool IsText = false);

    private sealed class Table(Column[] columns, VarProFeature[] shown)
    {
        private readonly int[] _widths =
            Array.ConvertAll(columns, each => shown.Select(each.Cell).Append(each.Heading).Max(cell => cell.Length));

        public string Heading => Line(column => column.Heading);

        public string Indent => new(' ', _widths[0] + 2);

        public string Line(VarProFeature feature) => Line(column => column.Cell(feature));

        private string Line(Func<Column, string> cell)
        {
            string Padded(Column column, int width) => column.IsText ? cell(column).PadRight(width) : cell(column).PadLeft(width);
            return string.Join("  ", columns.Zip(_widths, Padded)).TrimEnd();
        }
    }
}
