namespace VarPro.ML.Input;

/// <summary>Where a binned column's values come from, so that new rows can be binned in the same way.</summary>
/// <param name="Source">The input column's place among the features.</param>
/// <param name="Slot">The slot of a vector, or the first of a run; 0 for a scalar.</param>
internal sealed record ColumnOrigin(int Source, int Slot)
{
    /// <summary>For a run of one-hot slots, its length.</summary>
    public int SlotCount { get; init; } = 1;

    /// <summary>For a run of one-hot slots, the level of each that was filled.</summary>
    public Dictionary<int, string>? LevelOfSlot { get; init; }

    /// <summary>For a column that was encoded as a number, what each level or word adds to it, by the hash of its text.</summary>
    public Dictionary<ulong, float>? Scores { get; init; }

    /// <summary>Whether the scores are those of words.</summary>
    public bool IsFreeText { get; init; }

    /// <summary>For a column that was made from a date, which part of it.</summary>
    public CalendarPart? Part { get; init; }
}
