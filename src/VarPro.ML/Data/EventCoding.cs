namespace VarPro.ML.Data;

/// <summary>Decides which values of an event column mean that the event was seen.</summary>
internal static class EventCoding
{
    private static readonly string[] Seen = ["1", "true", "yes", "y", "t", "event", "dead", "died", "deceased"];
    private static readonly string[] Censored = ["0", "false", "no", "n", "f", "censored", "alive", "living"];

    public static bool[] IsEvent(string column, List<string> levels)
    {
        bool[] isEvent = [.. levels.Select(level => Seen.Contains(level.Trim(), StringComparer.OrdinalIgnoreCase))];
        if (levels.Where((level, index) => !isEvent[index] && !Censored.Contains(level.Trim(), StringComparer.OrdinalIgnoreCase)).Any())
            throw NotTwoValued(column, levels);
        return isEvent.Contains(true)
            ? isEvent
            : throw new VarProException(
                $"The event column '{column}' holds only {DisplayText.List(levels)}, so there are no events to learn from. "
                    + "Check that 1 or true marks an event."
            );
    }

    public static VarProException NotTwoValued(string column, List<string> levels) =>
        new(
            $"The event column '{column}' holds {DisplayText.List(levels)}. "
                + "Recode it to two values: 1, true or yes for an event, and 0, false or no for a censored time."
        );
}
