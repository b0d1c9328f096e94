using System.Text;
using System.Text.Unicode;

namespace VarPro.ML.Cli.Files;

/// <summary>The encoding and separator of a delimited file.</summary>
internal sealed record TextDialect(Encoding Encoding, bool HasByteOrderMark, char Separator)
{
    private const int HeadBytes = 1 << 16,
        RowsToCompare = 50;
    private const string Separators = ",;\t|";

    public static Encoding Windows1252 => Encoding.GetEncoding(1252);

    public bool Quoting { get; init; } = true;

    public bool IsUtf8 => Encoding.CodePage == Encoding.UTF8.CodePage;

    public static TextDialect Guess(InputFile file, FileSettings settings)
    {
        byte[] head = file.Head(HeadBytes);
        Encoding? marked = new Encoding[]
        {
            Encoding.UTF8,
            Encoding.UTF32,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            new UTF32Encoding(true, true),
        }.FirstOrDefault(encoding => head.AsSpan().StartsWith(encoding.Preamble));
        Encoding encoding = settings.Encoding ?? marked ?? Unmarked(head);
        string text = encoding.GetString(head).TrimStart('\uFEFF');
        if (text.Count(letter => letter < '\t') > text.Length / 100)
        {
            throw new VarProException(
                $"'{file.Name}' is not text, an Excel workbook or Parquet. If it is text, name its encoding with --encoding."
            );
        }

        if (text.AsSpan().TrimStart() is ['{' or '[', '"' or '{' or '\r' or '\n', ..] or ['<', '?' or '!', ..])
            throw new VarProException($"'{file.Name}' looks like JSON, XML or a web page. Save it as CSV, an Excel workbook or Parquet.");
        var dialect = new TextDialect(
            Encoding.GetEncoding(encoding.CodePage, EncoderFallback.ReplacementFallback, DecoderFallback.ExceptionFallback),
            marked is not null,
            ','
        );
        return dialect with { Separator = settings.Separator ?? DeclaredSeparator(text) ?? BestSeparator(file, dialect, text) };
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

    private static Encoding Unmarked(byte[] head)
    {
        int even = 0,
            odd = 0;
        for (int i = 0; i + 1 < head.Length; i += 2)
            (even, odd) = (even + (head[i] == 0 ? 1 : 0), odd + (head[i + 1] == 0 ? 1 : 0));
        if (Math.Max(even, odd) > head.Length / 8)
            return odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
        // The head may end inside a letter.
        return Utf8.IsValid(
            head.AsSpan(0, head.Length < HeadBytes ? head.Length : head.AsSpan().LastIndexOfAnyInRange((byte)0, (byte)127) + 1)
        )
            ? Encoding.UTF8
            : Windows1252;
    }

    /// <summary>Excel's first line "sep=;".</summary>
    private static char? DeclaredSeparator(string text) =>
        text.TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var separator, '\r' or '\n' or '"', ..] ? separator : null;

    /// <summary>The separator that cuts most rows into the same number of cells. A comma loses ties, being common inside cells.</summary>
    private static char BestSeparator(InputFile file, TextDialect dialect, string text)
    {
        char[] present = [.. Separators.Reverse().Where(text.Contains)];
        return present.Length <= 1
            ? present.FirstOrDefault(',')
            : present.MaxBy(separator => Agreement(file, dialect with { Separator = separator }));
    }

    private static double Agreement(InputFile file, TextDialect dialect)
    {
        var widths = new List<int>();
        try
        {
            using var records = new DelimitedRecords(file, dialect);
            while (widths.Count < RowsToCompare && records.Read())
            {
                if (records.Count > 1 || (records.Count == 1 && !records[0].IsWhiteSpace()))
                    widths.Add(records.Count);
            }
        }
        catch (VarProException)
        {
            // The wrong separator can leave a quote open; the rows before it still count.
            widths.Add(1);
        }
        return widths
            .Where(width => width > 1)
            .CountBy(width => width)
            .Select(same => same.Value / (double)widths.Count)
            .DefaultIfEmpty()
            .Max();
    }
}
