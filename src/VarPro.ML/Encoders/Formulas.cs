using VarPro.ML.Input;

namespace VarPro.ML.Encoders;

/// <summary>
/// Formulas in ML.NET's expression language, on a Double. Each keeps NaN. None has a decimal mark, which ML.NET would read in the culture
/// of whoever fits or loads it.
/// </summary>
internal static class Formulas
{
    /// <summary>A date that was never set has no ticks.</summary>
    public const string UnsetDateToMissing = "x => x == 0d ? 0d / 0d : x";

    public const string InfiniteToMissing = "x => abs(x) == 1d / 0d ? 0d / 0d : x";

    /// <summary>
    /// To apply in turn to a date, as ticks or as <see cref="Calendar"/>'s days. They count from 0, and months from March.
    /// </summary>
    public static string[] Part(CalendarPart part, bool fromTicks)
    {
        string seconds = fromTicks ? "floor(x / 1e7d + 1d / 2d)" : "floor((x + 693593d) * 86400d + 1d / 2d)";
        string days = $"floor({seconds} / 86400d)";

        // The day of a 400-year cycle that starts on 1 March gives the year of that cycle, and that gives the day of the year.
        const string year = "floor((x - floor(x / 1460d) + floor(x / 36524d) - floor(x / 146096d)) / 365d)";
        return part switch
        {
            CalendarPart.Hour => [$"x => floor({seconds} / 3600d) % 24d"],
            CalendarPart.Weekday => [$"x => {days} % 7d"],
            _ =>
            [
                $"x => ({days} + 306d) % 146097d",
                $"x => floor((5d * (x - 365d * {year} - floor({year} / 4d) + floor({year} / 100d)) + 2d) / 153d)",
            ],
        };
    }
}
