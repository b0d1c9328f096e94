using System.Text.Json;
using static System.FormattableString;

namespace VarPro.ML.Cli.Output;

/// <summary>The machine-readable forms of a result.</summary>
internal static class ResultFormats
{
    /// <summary>The library's own JSON with a few more fields, so that it loads as a result.</summary>
    public static string Json(VarProResult result, TimeSpan load, TimeSpan fit, IEnumerable<string> notes, Absence? without)
    {
        string quoted = string.Join(", ", notes.Select(note => $"\"{JsonEncodedText.Encode(string.Concat(note.EnumerateRunes()))}\""));
        return Invariant(
                $"{{\n  \"seconds\": {{ \"load\": {load.TotalSeconds:F4}, \"fit\": {fit.TotalSeconds:F4} }},\n  \"notes\": [{quoted}],"
            )
            + (without is null ? "" : $"\n  \"without\": {without.ToJson()},")
            + result.ToJson()[1..];
    }

    public static void WriteCsv(VarProResult result, TextWriter writer)
    {
        static string Text(string name) => CsvText.AsText(DisplayText.Printable(name));
        bool isResampled = result.Features[0].Frequency is not null;
        int outputs = result.OutputNames.Count > 1 ? result.OutputNames.Count : 0;
        CsvText.WriteRow(
            writer,
            ',',
            [
                "rank",
                "name",
                "importance",
                "selected",
                "status",
                "standardError",
                "paperScore",
                "pValue",
                "qValue",
                .. result.OutputNames.Take(outputs).Select(name => Text("importance:" + name)),
                "standIns",
                "share",
                .. isResampled ? ["frequency", "takesTurnsWith"] : Array.Empty<string>(),
                "reason",
            ]
        );
        foreach (VarProFeature feature in result.Features)
        {
            CsvText.WriteRow(
                writer,
                ',',
                [
                    Invariant($"{feature.Rank}"),
                    Text(feature.Name),
                    Number(feature.Importance),
                    feature.Selected ? "true" : "false",
                    JsonNamingPolicy.CamelCase.ConvertName(feature.Status.ToString()),
                    Number(feature.StandardError),
                    Number(feature.PaperScore),
                    Number(feature.PValue),
                    Number(feature.QValue),
                    .. feature.ImportanceByOutput.Take(outputs).Select(importance => Number(importance)),
                    Text(string.Join(" | ", feature.StandIns)),
                    Number(feature.Share),
                    .. isResampled ? [Number(feature.Frequency), Text(string.Join(" | ", feature.TakesTurnsWith))] : Array.Empty<string>(),
                    Text(feature.Reason),
                ]
            );
        }
    }

    private static string Number(double? value) => Invariant($"{value:G6}");
}
