using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>The labels of the rows that a fit uses, as they were read.</summary>
/// <param name="Column">The label's name.</param>
/// <param name="Task">The task, never Auto.</param>
/// <param name="ValueNames">Names of the numeric values of a row; none for classes.</param>
/// <param name="Values">Row by row, one value for each name.</param>
/// <param name="Levels">The classes, or the values of the event column.</param>
/// <param name="LevelOfRow">Each row's index into the levels; 0 for a regression.</param>
/// <param name="Queries">Each row's query; empty unless the data is for ranking.</param>
internal sealed record Labels(
    string Column,
    VarProTask Task,
    string[] ValueNames,
    List<double> Values,
    List<string> Levels,
    List<int> LevelOfRow,
    List<string?> Queries
)
{
    public int Count => LevelOfRow.Count;

    /// <summary>The labels of some rows alone. A class that none of them has is no class.</summary>
    public Labels Among(int[] rows)
    {
        int[] present =
            Task == VarProTask.Classification ? [.. rows.Select(row => LevelOfRow[row]).Distinct()] : Indices.Upto(Levels.Count);
        int[] placeOf = Indices.PlacesOf(present, Levels.Count);
        return this with
        {
            Values = [.. rows.SelectMany(row => Values.GetRange(row * ValueNames.Length, ValueNames.Length))],
            Levels = [.. present.Select(level => Levels[level])],
            LevelOfRow = [.. rows.Select(row => placeOf[LevelOfRow[row]])],
            Queries = RowKeys.Among(Queries, rows),
        };
    }
}
