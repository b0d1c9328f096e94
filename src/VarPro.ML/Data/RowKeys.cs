namespace VarPro.ML.Data;

/// <summary>What the user's own columns say of how the rows go together. Each list has an item for every row, or is empty.</summary>
internal sealed class RowKeys
{
    /// <summary>Null is a row on its own.</summary>
    public List<string?> Groups { get; } = [];

    /// <summary>Null is a row on its own.</summary>
    public List<string?> Queries { get; } = [];

    /// <summary>NaN where missing.</summary>
    public List<double> Order { get; } = [];
}
