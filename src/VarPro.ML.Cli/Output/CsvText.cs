using VarPro.ML.Cli.Cells;

namespace VarPro.ML.Cli.Output;

/// <summary>Writes delimited rows.</summary>
internal static class CsvText
{
    public static void WriteRow(TextWriter writer, char separator, IEnumerable<string> cells)
    {
        writer.Write(
            string.Join(
                separator,
                cells.Select(cell =>
                    cell.AsSpan().IndexOfAny([separator, '"', '\r', '\n']) < 0
                        ? cell
                        : $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                )
            )
        );
        writer.Write('\n');
    }

    /// <summary>Puts an apostrophe before text that a spreadsheet would run as a formula.</summary>
    public static string AsText(string text) =>
        text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] && PlainNumber.Parse(text, out _) == Marks.None ? "'" + text : text;

    /// <summary>The text that <see cref="AsText"/> was given.</summary>
    public static string Unguarded(string text) => text is ['\'', .. var rest] && AsText(rest) == text ? rest : text;
}
