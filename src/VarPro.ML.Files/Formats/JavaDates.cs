using System.Globalization;
using System.Text.RegularExpressions;

namespace VarPro.ML.Files.Formats;

/// <summary>Dates in a pattern of Java's SimpleDateFormat.</summary>
internal static partial class JavaDates
{
    // Of a name that means several zones, the commonest is taken. A date with any other name counts as missing, with a note.
    private static readonly Dictionary<string, string> Zones = new()
    {
        ["UTC"] = "+00:00",
        ["GMT"] = "+00:00",
        ["WET"] = "+00:00",
        ["BST"] = "+01:00",
        ["WEST"] = "+01:00",
        ["CET"] = "+01:00",
        ["CEST"] = "+02:00",
        ["EET"] = "+02:00",
        ["EEST"] = "+03:00",
        ["MSK"] = "+03:00",
        ["IST"] = "+05:30",
        ["JST"] = "+09:00",
        ["KST"] = "+09:00",
        ["AEST"] = "+10:00",
        ["AEDT"] = "+11:00",
        ["NZST"] = "+12:00",
        ["NZDT"] = "+13:00",
        ["EDT"] = "-04:00",
        ["EST"] = "-05:00",
        ["CDT"] = "-05:00",
        ["CST"] = "-06:00",
        ["MDT"] = "-06:00",
        ["MST"] = "-07:00",
        ["PDT"] = "-07:00",
        ["PST"] = "-08:00",
        ["GMT+"] = "+",
        ["GMT-"] = "-",
    };

    /// <summary>The same pattern in .NET's letters.</summary>
    public static string Translated(string pattern) =>
        Letters()
            .Replace(pattern, run =>
                run.Value[0] switch
                {
                    'E' => run.Length < 4 ? "ddd" : "dddd",
                    'a' => "tt",
                    'S' => new string('f', run.Length),
                    'z' or 'Z' => "zzz",
                    'X' => "K",
                    _ => run.Value,
                }
            );

    /// <summary>The date in UTC, in ISO 8601; null if it does not fit the translated pattern.</summary>
    public static string? Read(string text, string pattern) =>
        DateTime.TryParseExact(
            pattern.Contains("zzz", StringComparison.Ordinal)
                ? Zone().Replace(text, name => Zones.GetValueOrDefault(name.Value, name.Value))
                : text,
            pattern,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault,
            out DateTime date
        )
        && date.Year > 1
            ? date.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture)
            : null;

    [GeneratedRegex(@"'[^']*'|([A-Za-z])\1*")]
    private static partial Regex Letters();

    [GeneratedRegex(@"GMT[-+]|\b[A-Z]{3,4}\b")]
    private static partial Regex Zone();
}
