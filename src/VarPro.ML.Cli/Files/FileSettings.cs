using System.Text;
using VarPro.ML.Cli.Cells;

namespace VarPro.ML.Cli.Files;

/// <summary>What the user said about a file. Whatever is null or empty is guessed.</summary>
internal sealed record FileSettings
{
    public char? Separator { get; init; }

    /// <summary>Whether quotes group text, or are letters like any other.</summary>
    public bool? Quoting { get; init; }

    /// <summary>Set for a second reading, after a stray quote spoiled the first.</summary>
    public bool HasStrayQuotes { get; init; }

    /// <summary>Set for a later reading, after these columns of a Parquet file spoiled an earlier one.</summary>
    public string[] UnreadColumns { get; init; } = [];

    public Encoding? Encoding { get; init; }

    public string? Sheet { get; init; }

    public bool? HasHeader { get; init; }

    public int? SkipRows { get; init; }

    public bool? DecimalComma { get; init; }

    public bool? DayFirst { get; init; }

    public string[]? Missing { get; init; }

    public string[] Categorical { get; init; } = [];

    public string[] Numeric { get; init; } = [];

    /// <summary>Columns whose numbers are numbers even with leading zeros, such as the label. The file need not have them.</summary>
    public string[] Quantities { get; init; } = [];

    /// <summary>Column names that the command mentions. A row that holds one is the header.</summary>
    public string[] ExpectedNames { get; init; } = [];

    /// <summary>The columns' names, if the file has no header.</summary>
    public string[]? Names { get; init; }

    /// <summary>One of <see cref="Names"/> that the file may lack.</summary>
    public string? OptionalName { get; init; }

    /// <summary>The training file's formats, by column name. The kind holds, and the spelling where the column's own cells do not show it.</summary>
    public IReadOnlyDictionary<string, ColumnFormat> Formats { get; init; } = new Dictionary<string, ColumnFormat>();

    /// <summary>Whether each row needs an answer: a row of empty cells then counts, and one column is enough.</summary>
    public bool IsForAnswers { get; init; }

    /// <summary>Whether they are new rows to answer. None is then taken for a remark or for more of the header.</summary>
    public bool IsNew => IsForAnswers && Formats.Count > 0;

    /// <summary>Past this many bytes of cells the table is not kept in memory, and is read from the file at each pass.</summary>
    public long MostBytesInMemory { get; init; } = 192L << 20;

    public static char SeparatorNamed(string name) =>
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

    /// <summary>The settings for new rows, whose columns must be of the training file's kinds.</summary>
    /// <param name="label">The label, which they need not have.</param>
    /// <param name="features">The formats of the columns that they need.</param>
    /// <param name="names">If the training file had no header, all its columns.</param>
    public FileSettings ForRowsLike(string label, IReadOnlyDictionary<string, ColumnFormat> features, string[]? names) =>
        this with
        {
            ExpectedNames = [.. features.Keys],
            Formats = features,
            Names = names,
            OptionalName = label,
            IsForAnswers = true,
        };
}
