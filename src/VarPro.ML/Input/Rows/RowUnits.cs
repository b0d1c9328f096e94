using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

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

    private RowUnits(int rows)
    {
        UnitOfRow = Rows = Indices.Upto(rows);
        Start = Indices.Upto(rows + 1);
    }

    public int Count => Start.Length - 1;

    public int[] UnitOfRow { get; }

    /// <summary>All rows, unit by unit. Unit u has Rows[Start[u]..Start[u + 1]].</summary>
    public int[] Rows { get; }

    public int[] Start { get; }

    /// <summary>Whether the units follow each other in time, so that a split should hold out a stretch of them.</summary>
    public bool IsOrdered { get; private init; }

    /// <summary>In a panel, whose units are its groups, the stretches of time that cross them; otherwise null.</summary>
    public RowUnits? Stretches { get; private init; }

    /// <summary>The stretches of time, be they the units or a panel's; null if there are none.</summary>
    public RowUnits? InTime => Stretches ?? (AreStretches ? this : null);

    /// <summary>If the user's validation rows follow the training rows, the units of the training rows alone; otherwise null.</summary>
    public RowUnits? OfTraining { get; private init; }

    /// <summary>The rows before this one are for training.</summary>
    public int TrainingRows => (OfTraining ?? this).UnitOfRow.Length;

    public bool AreSingleRows => Count == UnitOfRow.Length;

    private bool AreStretches { get; init; }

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

    /// <summary>Joins the units into stretches, which are numbered in order of time.</summary>
    public RowUnits Merged(Converter<int, int> stretchOfUnit, bool isOrdered)
    {
        int[] stretchOfRow = Array.ConvertAll(UnitOfRow, stretchOfUnit);
        return new RowUnits(stretchOfRow, stretchOfRow.Max() + 1) { IsOrdered = isOrdered, AreStretches = true };
    }

    /// <summary>The units that some rows fall in, in the same order.</summary>
    public RowUnits Among(int[] rows)
    {
        int[] present = [.. rows.Select(row => UnitOfRow[row]).Distinct().Order()];
        return new RowUnits(Array.ConvertAll(rows, row => Array.BinarySearch(present, UnitOfRow[row])), present.Length)
        {
            IsOrdered = IsOrdered,
            AreStretches = AreStretches,
            Stretches = Stretches?.Among(rows),
        };
    }

    public RowUnits FollowedBy(RowUnits validation) =>
        new([.. UnitOfRow, .. validation.UnitOfRow.Select(unit => Count + unit)], Count + validation.Count) { OfTraining = this };

    public RowUnits CrossedWith(RowUnits stretches) => new(UnitOfRow, Count) { Stretches = stretches };

    /// <summary>A panel's variance, from those by group, by stretch and by row: after Cameron, Gelbach and Miller.</summary>
    public static double TwoWay(double byGroup, double byStretch, double byRow) =>
        Math.Max(byGroup + byStretch - byRow, Math.Max(byGroup, byStretch));

    /// <summary>The variance of a sum of terms of mean zero, one for each of some rows.</summary>
    [MethodImpl(Jit.Hot)]
    public double VarianceOfSum(int[] rows, float[] terms)
    {
        if (AreSingleRows)
            return Kernels.Dot(terms, terms);
        var ofUnit = new Dictionary<int, double>();
        for (int place = 0; place < rows.Length; place++)
            ofUnit[UnitOfRow[rows[place]]] = ofUnit.GetValueOrDefault(UnitOfRow[rows[place]]) + terms[place];
        double variance = ofUnit.Values.Sum(sum => sum * sum);
        return Stretches is null ? variance : TwoWay(variance, Stretches.VarianceOfSum(rows, terms), Kernels.Dot(terms, terms));
    }

    /// <summary>Lays the units in a ring whose arcs are what splits hold out: shuffled or, if they are ordered, only turned.</summary>
    /// <param name="ring">Room for every unit.</param>
    /// <param name="front">How many of its first places will be used.</param>
    /// <param name="random">The generator.</param>
    [MethodImpl(Jit.Hot)]
    public void Arrange(Span<int> ring, int front, Rng random)
    {
        for (int place = 0, first = IsOrdered ? random.Next(Count) : 0; place < ring.Length; place++)
            ring[place] = (first + place) % ring.Length;
        if (!IsOrdered)
            random.ShuffleFront(ring, front);
    }

    public static RowUnits SingleRows(int rows) => new(rows);
}
