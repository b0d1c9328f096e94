using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>The rows in the order of the user's column, with missing times first.</summary>
internal sealed class Timeline(List<double> times, string name)
{
    public string Name => name;

    public int Missing { get; } = times.Count(double.IsNaN);

    public int[] Rows { get; } = [.. Enumerable.Range(0, times.Count).OrderBy(row => times[row])];

    /// <summary>Each unit's earliest row, in order.</summary>
    public int[] FirstRows(RowUnits units) => [.. Rows.DistinctBy(row => units.UnitOfRow[row])];

    /// <summary>Joins the units into at most so many stretches. Units of one time share a stretch.</summary>
    public RowUnits Stretches(RowUnits units, int most)
    {
        int[] firstRows = FirstRows(units);
        var stretchOfUnit = new int[units.Count];
        int stretch = -1;
        for (int place = 0, wanted = -1; place < firstRows.Length; place++)
        {
            int due = (int)((long)place * most / firstRows.Length);
            if (place == 0 || (due > wanted && !times[firstRows[place]].Equals(times[firstRows[place - 1]])))
            {
                stretch++;
                wanted = due;
            }
            stretchOfUnit[units.UnitOfRow[firstRows[place]]] = stretch;
        }
        return units.Merged(unit => stretchOfUnit[unit], isOrdered: true);
    }

    /// <summary>Refuses too few stretches to split.</summary>
    public RowUnits Enough(RowUnits stretches, int fewest) =>
        stretches.Count >= fewest
            ? stretches
            : throw new VarProException(
                Invariant(
                    $"The order column '{name}' divides the rows into only {stretches.Count} stretches, and splitting needs {fewest}. "
                ) + "Use a finer time, or none."
            );
}
