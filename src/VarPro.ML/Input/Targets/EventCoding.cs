using System.Globalization;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>Decides which values of an event column mean that the event was seen.</summary>
internal static class EventCoding
{
    private static readonly string[] Seen = ["1", "true", "yes", "y", "t", "event", "dead", "died", "deceased"];
    private static readonly string[] Censored = ["0", "false", "no", "n", "f", "censored", "alive", "living"];

    /// <param name="column">The column's name.</param>
    /// <param name="levels">Its values.</param>
    /// <param name="named">The values that the user calls events; none to go by the usual words.</param>
    public static bool[] IsEvent(string column, List<string> levels, string[] named)
    {
        foreach (string value in named.Where(value => !levels.Exists(level => Matches(level, value))))
        {
            throw new VarProException(
                $"The event column '{column}' never holds '{value}'. Name one of its values as the event: {DisplayText.List(levels)}."
            );
        }
        if (named.Length > 0)
            return [.. levels.Select(level => Array.Exists(named, value => Matches(level, value)))];

        if (!levels.TrueForAll(level => IsAmong(Seen, level) || IsAmong(Censored, level)))
            throw Unclear(column, levels);
        return levels.Exists(level => IsAmong(Seen, level))
            ? [.. levels.Select(level => IsAmong(Seen, level))]
            : throw new VarProException(
                $"The event column '{column}' holds only {DisplayText.List(levels)}, so there are no events to learn from. "
                    + "Check that 1 or true marks an event."
            );
    }

    public static VarProException TooManyValues(string column, List<string> levels) =>
        new($"The event column '{column}' holds {DisplayText.List(levels)}. Name the column that says how each time ended.");

    private static VarProException Unclear(string column, List<string> levels) =>
        new(
            $"The event column '{column}' holds {DisplayText.List(levels)}, so it is not clear which rows had the event. "
                + "Name the value that means it with " + OptionHints.EventValue + ". The others then count as censored."
        );

    private static bool IsAmong(string[] words, string value) => words.Contains(value.Trim(), StringComparer.OrdinalIgnoreCase);

    /// <summary>A file's "2.0" or "no" may have been read as a number or a Boolean.</summary>
    private static bool Matches(string level, string value) =>
        level.Trim().Equals(value.Trim(), StringComparison.OrdinalIgnoreCase)
        || (NumberOf(level) is { } number && number == NumberOf(value))
        || (level is "1" or "True" && IsAmong(["true", "yes", "y", "t"], value))
        || (level is "0" or "False" && IsAmong(["false", "no", "n", "f"], value));

    private static decimal? NumberOf(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) ? number : null;
}
