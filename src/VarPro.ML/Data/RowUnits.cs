namespace VarPro.ML.Data;

/// <summary>The independent units of the data: the user's row groups, or else single rows.</summary>
internal sealed class RowUnits
{
    /// <param name="unitOfRow">Each row's unit, numbered from 0 with no gaps.</param>
    /// <param name="count">The number of units.</param>
    public RowUnits(int[] unitOfRow, int count)
    {
        UnitOfRow = unitOfRow;
        Start = new int[count + 1];
        foreach (int unit in unitOfRow)
            Start[unit + 1]++;
        for (int unit = 0; unit < count; unit++)
            Start[unit + 1] += Start[unit];
        int[] next = Start[..count];
        Rows = new int[unitOfRow.Length];
        for (int row = 0; row < unitOfRow.Length; row++)
            Rows[next[unitOfRow[row]]++] = row;
    }

    public int Count => Start.Length - 1;

    public int[] UnitOfRow { get; }

    /// <summary>All rows, unit by unit. Unit u has Rows[Start[u]..Start[u + 1]].</summary>
    public int[] Rows { get; }

    public int[] Start { get; }

    public static RowUnits SingleRows(int rows) => new(Running.Indices.Upto(rows), rows);
}
