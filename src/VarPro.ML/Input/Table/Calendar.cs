using System.Globalization;

namespace VarPro.ML.Input;

/// <summary>What comes round again in a date. The numbers are part of the explainer's format.</summary>
internal enum CalendarPart
{
    Hour = 1,
    Weekday = 2,
    Month = 3,
}

/// <summary>Dates as days since 30 December 1899, and their parts as bins.</summary>
internal static class Calendar
{
    private static readonly DateTime Origin = new(1899, 12, 30);
    private static readonly DateTimeFormatInfo Names = DateTimeFormatInfo.InvariantInfo;

    /// <summary>A time of day or a duration that was stored as a date falls in the first year, and is no date.</summary>
    public static bool IsDate(double days) => days is < 0 or > 367;

    /// <summary>To the nearest second, which undoes the rounding of the days.</summary>
    public static DateTime DateOf(double days)
    {
        double ticks = Origin.Ticks + Math.Round(days * 86_400) * TimeSpan.TicksPerSecond;
        return ticks >= DateTime.MaxValue.Ticks ? DateTime.MaxValue
            : ticks <= 0 ? DateTime.MinValue
            : Origin.AddTicks((long)Math.Round(days * 86_400) * TimeSpan.TicksPerSecond);
    }

    /// <summary>The days after which the part comes round again.</summary>
    public static int PeriodOf(CalendarPart part) =>
        part switch
        {
            CalendarPart.Hour => 1,
            CalendarPart.Weekday => 7,
            _ => 365,
        };

    public static BinScale ScaleOf(CalendarPart part, string column) =>
        part switch
        {
            CalendarPart.Hour => BinScale
                .Numeric($"{column}'s hour", [.. Enumerable.Range(0, 23).Select(hour => (double)hour)])
                .WithTails([0, 23]),
            CalendarPart.Weekday => BinScale.Categorical($"{column}'s weekday", [.. Names.DayNames[1..], Names.DayNames[0]]),
            _ => BinScale.Categorical($"{column}'s month", Names.MonthNames[..12]),
        };

    public static byte BinOf(CalendarPart part, double days) =>
        double.IsNaN(days)
            ? BinnedColumn.MissingBin
            : (byte)(
                part switch
                {
                    CalendarPart.Hour => DateOf(days).Hour + 1,
                    CalendarPart.Weekday => ((int)DateOf(days).DayOfWeek + 6) % 7 + 1,
                    _ => DateOf(days).Month,
                }
            );
}
