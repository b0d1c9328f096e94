using System.Text;

namespace VarPro.ML.Files.Sources;

/// <summary>How a delimited file is cut into cells.</summary>
internal sealed record TextDialect(TextHead Head, char Separator)
{
    private const int RowsToCompare = 50;
    private const string Separators = ",;\t|";

    public Encoding Encoding => Head.Encoding;

    public bool Quoting { get; init; } = true;

    /// <summary>Whether quoting is off only because of stray quotes. A cell that is quoted at both ends then still loses them.</summary>
    public bool HasStrayQuotes { get; init; }

    /// <summary>Whether any run of spaces and tabs is one separator.</summary>
    public bool IsAligned { get; init; }

    /// <summary>What a copy of the file is separated by.</summary>
    public char OutputSeparator => IsAligned ? ',' : Separator;

    public static TextDialect Guess(InputFile file, TextHead head, TableOptions settings)
    {
        var dialect = new TextDialect(head, settings.Separator ?? DeclaredSeparator(head.Text) ?? ',')
        {
            Quoting = settings.Quoting != false && !settings.HasStrayQuotes,
            HasStrayQuotes = settings.HasStrayQuotes,
        };
        TextDialect aligned = dialect with { Separator = ' ', IsAligned = true };
        if (settings.Separator == ' ')
        {
            return
                Shape.Of(file, aligned) is var runs
                && Shape.Of(file, dialect) is var singles
                && (runs.Agreement, -runs.Width).CompareTo((singles.Agreement, -singles.Width)) > 0
                ? aligned
                : dialect;
        }

        if ((settings.Separator ?? DeclaredSeparator(head.Text)) is not null)
            return dialect;

        // The one column of new rows may be prose, with any punctuation.
        if (settings is { IsForAnswers: true, ExpectedNames: [var only] } && head.Lines.FirstOrDefault()?.Trim('"') == only)
            return dialect with { Separator = '\u001F' };

        // The best separator cuts most rows into the same number of cells. A comma loses ties, being common inside cells.
        char[] present = [.. Separators.Reverse().Where(head.Text.Contains)];
        if (present.Length > 0)
        {
            dialect = dialect with
            {
                Separator =
                    present.Length == 1
                        ? present[0]
                        : present.MaxBy(separator => Shape.Of(file, dialect with { Separator = separator }).Agreement),
            };
        }

        return
            head.Text.Contains(' ', StringComparison.Ordinal)
            && IsBetter(Shape.Of(file, aligned), Shape.Of(file, dialect), dialect.Separator)
            ? aligned
            : dialect;
    }

    public static string NameOf(char separator) =>
        separator switch
        {
            ',' => "comma",
            ';' => "semicolon",
            '\t' => "tab",
            '|' => "bar",
            ' ' => "space",
            _ => separator.ToString(),
        };

    /// <summary>Some files align numbers with spaces, and put one tab before a name.</summary>
    private static bool IsBetter(Shape aligned, Shape other, char separator) =>
        aligned.Agreement >= 0.8
        && (other.Agreement < 0.5 || (separator == '\t' && aligned.Agreement >= other.Agreement && aligned.Numbers > other.Numbers + 2));

    /// <summary>Excel's first line "sep=;".</summary>
    private static char? DeclaredSeparator(string text) =>
        text.TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var separator, '\r' or '\n' or '"', ..]
        && char.IsAscii(separator)
        && !char.IsAsciiLetterOrDigit(separator)
        && separator is not ('"' or '\r' or '\n' or '\0' or '\u001A')
            ? separator
            : null;

    /// <summary>
    /// The commonest number of cells in the first rows, the share of rows that have it, and how many of the last one's are numbers.
    /// </summary>
    private sealed record Shape(int Width, double Agreement, int Numbers)
    {
        public static Shape Of(InputFile file, TextDialect dialect)
        {
            var widths = new List<int>();
            int numbers = 0;
            try
            {
                using var records = new DelimitedRecords(file, dialect);
                while (widths.Count < RowsToCompare && records.Read())
                {
                    if (records.Count > 1 || (records.Count == 1 && !records[0].IsWhiteSpace()))
                        widths.Add(records.Count);
                    if (records.Count > 1)
                    {
                        numbers = Enumerable
                            .Range(0, Math.Min(records.Count, RowsToCompare))
                            .Count(column => StrayQuotes.IsNumber(records[column]));
                    }
                }
            }
            catch (VarProException)
            {
                // The wrong separator can leave a quote open; the rows before it still count.
                widths.Add(1);
            }
            (int width, int rows) = widths.Where(width => width > 1).CountBy(width => width).DefaultIfEmpty().MaxBy(same => same.Value);
            return new Shape(width, rows / Math.Max(1.0, widths.Count), numbers);
        }
    }
}
