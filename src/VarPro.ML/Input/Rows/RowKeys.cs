namespace VarPro.ML.Input;

/// <summary>What the user's own columns say of how the rows go together. Each list has an item for every row, or is empty.</summary>
internal sealed class RowKeys
{
    /// <summary>Null is a row on its own.</summary>
    public List<string?> Groups { get; private init; } = [];

    /// <summary>Null is a row on its own.</summary>
    public List<string?> Queries { get; private init; } = [];

    /// <summary>NaN where missing.</summary>
    public List<double> Order { get; private init; } = [];

    public static List<T> Among<T>(List<T> keys, int[] rows) => keys.Count == 0 ? [] : [.. rows.Select(row => keys[row])];

    public RowKeys Among(int[] rows) => new() { Groups = Among(Groups, rows), Queries = Among(Queries, rows), Order = Among(Order, rows) };
}
