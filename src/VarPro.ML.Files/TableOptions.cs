using System.Text;

namespace VarPro.ML.Files;

/// <summary>What you know of a file. Whatever is null or empty is guessed, and a note says so.</summary>
public sealed record TableOptions
{
    /// <summary>The label. It is Boolean if it is all true and false, or 0 and 1, and a later file need not have it.</summary>
    public string? LabelColumnName { get; init; }

    /// <summary>How an earlier file was read. This one then gets the same types and spellings, and a row for each of its own.</summary>
    public TableReading? Reading { get; init; }

    /// <summary>Columns to read as text.</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];

    /// <summary>Columns to read as numbers or dates. Their other cells count as missing.</summary>
    public IReadOnlyList<string> Numeric { get; init; } = [];

    /// <summary>The words that mean missing, besides an empty cell, in place of NA, null and the like.</summary>
    public IReadOnlyList<string>? Missing { get; init; }

    /// <summary>Whether 1,234 has a decimal mark.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>Whether 01/02/2024 is in February.</summary>
    public bool? DayFirst { get; init; }

    /// <summary>Whether the first row names the columns.</summary>
    public bool? HasHeader { get; init; }

    /// <summary>The number of rows above the table.</summary>
    public int? SkipRows { get; init; }

    /// <summary>A workbook's sheet, by name or by number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>A punctuation mark, a tab or a space.</summary>
    public char? Separator { get; init; }

    /// <summary>Whether quotes group text, or are letters like any other.</summary>
    public bool? Quoting { get; init; }

    /// <summary>The encoding of a text file.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>Set for a second reading, after a stray quote spoiled the first.</summary>
    internal bool HasStrayQuotes { get; init; }

    /// <summary>Set for a later reading, after these columns of a Parquet file spoiled an earlier one.</summary>
    internal string[] UnreadColumns { get; init; } = [];

    /// <summary>Columns whose numbers are numbers even with leading zeros, such as the label. The file need not have them.</summary>
    internal string[] Quantities { get; init; } = [];

    /// <summary>Column names that the command mentions. A row that holds one is the header.</summary>
    internal string[] ExpectedNames { get; init; } = [];

    /// <summary>The columns' names, if the file has no header.</summary>
    internal string[]? Names { get; init; }

    /// <summary>
    /// The training file's formats, by column name. The kind holds, and the spelling where the column's own cells do not show it.
    /// </summary>
    internal IReadOnlyDictionary<string, ColumnFormat> Formats { get; init; } = new Dictionary<string, ColumnFormat>();

    /// <summary>Whether each row needs an answer: a row of empty cells then counts, and one column is enough.</summary>
    internal bool IsForAnswers { get; init; }

    /// <summary>Whether they are new rows to answer. None is then taken for a remark or for more of the header.</summary>
    internal bool IsNew => IsForAnswers && Formats.Count > 0;

    /// <summary>Past this many bytes of cells the table is not kept in memory, and is read from the file at each pass.</summary>
    internal long MostBytesInMemory { get; init; } = 192L << 20;

    internal static char SeparatorNamed(string name) =>
        name switch
        {
            "\\t" => '\t',
            [var letter]
                when char.IsAscii(letter)
                    && !char.IsAsciiLetterOrDigit(letter)
                    && letter is not ('"' or '\r' or '\n' or '\0' or '\u001A') => letter,
            _ => ",;\t| ".Cast<char?>().FirstOrDefault(separator => TextDialect.NameOf(separator!.Value) == name)
                ?? throw new VarProException(
                    $"The separator is '{name}'. Give one punctuation mark, or comma, semicolon, tab, bar or space."
                ),
        };
}
