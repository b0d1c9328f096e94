using System.Runtime.CompilerServices;
using VarPro.ML.Running;

namespace VarPro.ML.Data;

/// <summary>The independent units of the data: row groups, repeated rows, blocks of rows in order, or single rows.</summary>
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

    /// <summary>Whether the units follow each other in time, so that a split should hold out a stretch of them.</summary>
    public bool IsOrdered { get; private init; }

    /// <summary>A unit for each key, and one for each row with none, numbered as they first appear.</summary>
    public static RowUnits Of<T>(IEnumerable<T> keys)
    {
        var unitOf = new Dictionary<object, int>();
        int units = 0;
        int[] unitOfRow =
        [
            .. keys.Select(key =>
                key is null ? units++
                : unitOf.TryGetValue(key, out int unit) ? unit
                : unitOf[key] = units++
            ),
        ];
        return new RowUnits(unitOfRow, units);
    }

    public RowUnits Merged(Converter<int, int> blockOfUnit, bool isOrdered)
    {
        int[] blockOfRow = Array.ConvertAll(UnitOfRow, blockOfUnit);
        return new RowUnits(blockOfRow, blockOfRow.Max() + 1) { IsOrdered = isOrdered };
    }

    /// <summary>Lays the units in a ring whose arcs are what splits hold out: shuffled or, if they are ordered, only turned.</summary>
    /// <param name="ring">Room for every unit.</param>
    /// <param name="front">How many of its first places will be used.</param>
    /// <param name="random">The generator.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Arrange(int[] ring, int front, Rng random)
    {
        for (int place = 0, first = IsOrdered ? random.Next(Count) : 0; place < ring.Length; place++)
            ring[place] = (first + place) % ring.Length;
        if (!IsOrdered)
            random.ShuffleFront(ring, front);
    }

    public static RowUnits SingleRows(int rows) => new(Indices.Upto(rows), rows);
}
