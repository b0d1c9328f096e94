using System.Globalization;
using System.Text.RegularExpressions;

namespace VarPro.ML.Files.Cells;

/// <summary>Dates and times in the usual spellings, as days since 30 December 1899, which is how spreadsheets number them.</summary>
internal static partial class WrittenDate
{
    private const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces;

    private static readonly DateTimeOffset Origin = new(1899, 12, 30, 0, 0, 0, TimeSpan.Zero);
    private static readonly DateTimeFormatInfo DayFirst = new() { ShortDatePattern = "dd/MM/yyyy" };

    /// <summary>To the millisecond, which is about what a Double holds. A missing date is one that was never set.</summary>
    public static DateTime Of(double days) =>
        double.IsNaN(days) ? default : Origin.DateTime.AddMilliseconds(Math.Round(Math.Clamp(days, -693_593, 2_958_465) * 86_400_000));

    /// <summary>The cell's value when read month first and day first; NaN where it is not a date that way.</summary>
    public static (double MonthFirst, double DayFirst) Parse(ReadOnlySpan<char> text)
    {
        if (text.Length is < 4 or > 60 || !text.ContainsAnyInRange('0', '9'))
            return (double.NaN, double.NaN);
        if (Duration().IsMatch(text))
        {
            double days = (text[0] == '-' ? -1 : 1) * text.TrimStart('-').ToString()
                .Split(':')
                .Select((part, unit) => double.Parse(part, CultureInfo.InvariantCulture) / (24 * Math.Pow(60, unit)))
                .Sum();
            return (days, days);
        }
        if (Clock().IsMatch(text) && TimeOnly.TryParse(text, CultureInfo.InvariantCulture, out TimeOnly time))
            return (time.ToTimeSpan().TotalDays, time.ToTimeSpan().TotalDays);
        if (NumbersBeforeYear().IsMatch(text))
            return (Days(text, DateTimeFormatInfo.InvariantInfo), Days(text, DayFirst));
        double either = Unambiguous().IsMatch(text)
            ? Days(Ordinals().Replace(text.ToString(), ""), DateTimeFormatInfo.InvariantInfo)
            : double.NaN;
        return (either, either);
    }

    private static double Days(ReadOnlySpan<char> text, DateTimeFormatInfo order) =>
        DateTimeOffset.TryParse(text, order, Styles, out DateTimeOffset date) ? (date - Origin).TotalDays : double.NaN;

    [GeneratedRegex(@"^-?[0-9]{1,9}:[0-5][0-9](:[0-5][0-9](\.[0-9]+)?)?$")]
    private static partial Regex Duration();

    [GeneratedRegex(@"^[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?\s?[AaPp][Mm]$")]
    private static partial Regex Clock();

    [GeneratedRegex(@"^[0-9]{1,2}([/.-]) ?[0-9]{1,2}\1 ?([0-9]{4}|[0-9]{2})($|[\s,T])")]
    private static partial Regex NumbersBeforeYear();

    // The year first, or the month in letters. A year is always required: the parser would assume the present one.
    [GeneratedRegex(
        @"^[12][0-9]{3}(-[0-9]{2}$|([/.-])[0-9]{1,2}\2[0-9]{1,2})|^(?=.*[A-Za-z]{3})(.*\b[12][0-9]{3}\b|[0-9]{1,2}[ /-][A-Za-z]+[ /-][0-9]{2}\b)"
    )]
    private static partial Regex Unambiguous();

    [GeneratedRegex(@"(?<=[0-9])(st|nd|rd|th)\b| UTC$")]
    private static partial Regex Ordinals();
}
