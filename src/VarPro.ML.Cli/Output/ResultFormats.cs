using System.Text.Json;
using static System.FormattableString;

namespace VarPro.ML.Cli.Output;

/// <summary>The machine-readable forms of a result.</summary>
internal static class ResultFormats
{
    /// <summary>The library's own JSON with two more fields, so that it loads as a result.</summary>
    public static string Json(VarProResult result, TimeSpan load, TimeSpan fit, IEnumerable<string> notes)
    {
        string quoted = string.Join(", ", notes.Select(note => $"\"{JsonEncodedText.Encode(string.Concat(note.EnumerateRunes()))}\""));
        return Invariant(
                $"{{\n  \"seconds\": {{ \"load\": {load.TotalSeconds:F4}, \"fit\": {fit.TotalSeconds:F4} }},\n  \"notes\": [{quoted}],"
            ) + result.ToJson()[1..];
    }

    public static void WriteCsv(VarProResult result, TextWriter writer)
    {
        static string Text(string name) => CsvText.AsText(DisplayText.Printable(name));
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
                ]
            );
        }
    }

    private static string Number(double? value) => Invariant($"{value:G6}");
}
