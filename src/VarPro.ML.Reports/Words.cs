using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace VarPro.ML.Reports;

/// <summary>Users' text and our numbers, made fit for a page.</summary>
internal static class Words
{
    /// <summary>Replaces what XML cannot hold, and marks that could reorder the text around them.</summary>
    public static string Plain(string text) =>
        Regex.Replace(
            text,
            @"[\p{Cc}\u202A-\u202E\u2066-\u2069\uFFFE\uFFFF]|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]",
            "\uFFFD"
        );

    public static string Html(string text) => WebUtility.HtmlEncode(Plain(text));

    public static string Number(double value) =>
        value.ToString(Math.Abs(value) is >= 1000 and < 1e12 ? "N0" : "G3", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Status(FeatureStatus status)
    {
        string words = DisplayText.Status(status);
        return char.ToUpperInvariant(words[0]) + words[1..];
    }
}
