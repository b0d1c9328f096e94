using System.Globalization;
using System.Net;
using System.Text;
using static System.FormattableString;

namespace VarPro.ML.Reports;

/// <summary>Users' text and our numbers, made fit for a page.</summary>
internal static class Words
{
    /// <summary>Replaces what XML cannot hold, and marks that could reorder the text around them.</summary>
    public static string Plain(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(letter =>
                    Rune.IsControl(letter) || letter.Value is (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF
                        ? Rune.ReplacementChar
                        : letter
                )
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
