namespace VarPro.ML.Files.Sources;

/// <summary>What a format says of its own columns. The first record of such a file holds their names.</summary>
internal sealed class Declared
{
    public Dictionary<int, ColumnKind> Kinds { get; } = [];

    /// <summary>Columns that are the slots of one vector, by its name.</summary>
    public Dictionary<string, int[]> Vectors { get; } = [];

    /// <summary>Columns whose cells cannot be a table's, and are given as empty.</summary>
    public HashSet<int> Unread { get; } = [];

    /// <summary>Whether the format has a sign of its own for missing, so that words such as NA are values.</summary>
    public bool MarksMissing { get; init; }

    /// <summary>For a file whose last column is sparse, the indices that it fills, ascending.</summary>
    public int[]? SparseIndices { get; init; }
}
