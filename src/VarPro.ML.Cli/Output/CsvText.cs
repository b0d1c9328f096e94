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

    /// <summary>Puts an apostrophe before text that a spreadsheet would run as a formula. A number or a bare sign is none.</summary>
    public static string AsText(string text) =>
        text.AsSpan().Trim() is ['=' or '+' or '-' or '@', ..] and var cell && cell.ContainsAnyExcept('+', '-') && !IsNumber(cell)
            ? "'" + text
            : text;

    /// <summary>The text that <see cref="AsText"/> was given.</summary>
    public static string Unguarded(string text) => text is ['\'', .. var rest] && AsText(rest) == text ? rest : text;

    /// <summary>With a currency's letters, as in -USD5, it would be the name of a cell.</summary>
    private static bool IsNumber(ReadOnlySpan<char> cell) =>
        WrittenNumber.Parse(cell, out _, out _) != Marks.None
        && !cell.ToString().Any(letter => char.IsLetter(letter) && letter is not ('e' or 'E'));
}
