using System.CommandLine;
using System.Text;

namespace VarPro.ML.Cli.Commands;

/// <summary>The flags that override each guess about a file.</summary>
internal sealed class FileFlags
{
    private readonly Option<string> _sheet = Flags.Text("--sheet", "NAME", "The sheet of a workbook. Default: the largest.");
    private readonly Option<string> _separator = Flags.Text(
        "--separator",
        "CHAR",
        "One character, or comma, semicolon, tab, bar or space."
    );
    private readonly Option<string> _quoting = Flags.Choice(
        "--quoting",
        "Whether quotes group text. With no, they are letters like any other.",
        "yes",
        "no"
    );
    private readonly Option<string> _encoding = Flags.Text("--encoding", "NAME", "Such as utf-8, utf-16 or windows-1250.");
    private readonly Option<string> _header = Flags.Choice("--header", "Whether the first row names the columns.", "yes", "no");
    private readonly Option<int?> _skip = Flags.Number("--skip", "Rows above the table.");
    private readonly Option<string> _decimal = Flags.Choice("--decimal", "The decimal mark.", "point", "comma");
    private readonly Option<string> _dates = Flags.Choice("--dates", "The order of dates such as 01/02/2024.", "dmy", "mdy");
    private readonly Option<string[]> _missing = Flags.List(
        "--missing",
        "The words that mean missing, besides an empty cell. Default: NA, N/A, #N/A, NaN, null, ? and the like."
    );
    private readonly Option<string[]> _categorical = Flags.List(
        "--categorical",
        "Columns to read as categories, and to score however many they have."
    );
    private readonly Option<string[]> _numeric = Flags.List(
        "--numeric",
        "Columns to read as numbers or dates; their other cells count as missing."
    );

    public Option[] All => [_sheet, _separator, _quoting, _encoding, _header, _skip, _decimal, _dates, _missing, _categorical, _numeric];

    /// <summary>The flags, over what <paramref name="known"/> already says.</summary>
    public TableOptions Read(ParseResult parsed, TableOptions known) =>
        known with
        {
            Sheet = parsed.GetValue(_sheet),
            Separator = parsed.GetValue(_separator) is { } separator ? TableOptions.SeparatorNamed(separator) : known.Separator,
            Quoting = parsed.GetValue(_quoting) is { } quoting ? quoting == "yes" : known.Quoting,
            Encoding = parsed.GetValue(_encoding) is { } encoding ? EncodingNamed(encoding) : null,
            HasHeader = parsed.GetValue(_header) is { } header ? header == "yes" : known.HasHeader,
            SkipRows = parsed.GetValue(_skip) is not < 0
                ? parsed.GetValue(_skip)
                : throw new VarProException($"--skip is {parsed.GetValue(_skip)}. Give zero or more."),
            DecimalComma = parsed.GetValue(_decimal) is { } mark ? mark == "comma" : known.DecimalComma,
            DayFirst = parsed.GetValue(_dates) is { } order ? order == "dmy" : null,
            Missing = parsed.GetValue(_missing) is { Length: > 0 } words
                ? [.. words.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))]
                : known.Missing,
            Numeric = parsed.GetValue(_numeric) ?? [],
            Categorical = [.. known.Categorical.Except(parsed.GetValue(_numeric) ?? []), .. parsed.GetValue(_categorical) ?? []],
        };

    private static Encoding EncodingNamed(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name)
                ?? Encoding.GetEncoding(name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new VarProException(
                $"--encoding is '{name}', which is not a known encoding. Use a name such as utf-8, utf-16 or windows-1252.",
                error
            );
        }
    }
}
