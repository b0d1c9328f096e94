namespace VarPro.ML.Files.Sources;

/// <summary>The rows of a file of any format, as text. Typed cells are spelled in the invariant culture.</summary>
internal interface IRecords : IDisposable
{
    /// <summary>The number of cells in the current row.</summary>
    int Count { get; }

    /// <summary>What the user should know of the rows so far.</summary>
    IEnumerable<Message> Doubts { get; }

    /// <summary>A cell as it was written, valid until the next call.</summary>
    ReadOnlySpan<char> this[int column] { get; }

    /// <summary>Whether the file itself says that a cell is a number.</summary>
    bool IsNumber(int column);

    bool Read();
}
