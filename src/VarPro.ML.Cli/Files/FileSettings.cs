using System.Text;

namespace VarPro.ML.Cli.Files;

/// <summary>What the user said about a file. Whatever is null or empty is guessed.</summary>
internal sealed record FileSettings
{
    public char? Separator { get; init; }

    public Encoding? Encoding { get; init; }

    public string? Sheet { get; init; }

    public bool? HasHeader { get; init; }

    public int? SkipRows { get; init; }

    public bool? DecimalComma { get; init; }

    public bool? DayFirst { get; init; }

    public string[]? Missing { get; init; }

    public string[] Categorical { get; init; } = [];

    public string[] Numeric { get; init; } = [];

    /// <summary>Column names that the command mentions. A row that holds one is the header.</summary>
    public string[] ExpectedNames { get; init; } = [];

    /// <summary>Past this many bytes of cells the table is not kept in memory, and is read from the file at each pass.</summary>
    public long MostBytesInMemory { get; init; } = 192L << 20;
}
