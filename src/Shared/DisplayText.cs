using System.Globalization;
using static System.FormattableString;

namespace VarPro.ML;

/// <summary>Text for people. Each package compiles its own internal copy, which keeps this off the public surface.</summary>
internal static class DisplayText
{
    private const int MostListed = 12;

    /// <summary>Spells out control characters, so that text from a file cannot drive a terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(
            text.Select(letter =>
                char.IsControl(letter) || char.GetUnicodeCategory(letter) == UnicodeCategory.Format
                    ? Invariant($"\\u{(int)letter:X4}")
                    : letter.ToString()
            )
        );

    /// <summary>The first few names in quotes, and how many more there are.</summary>
    public static string List(IReadOnlyCollection<string> names) =>
        Quoted(names.Take(MostListed), ", ") + (names.Count > MostListed ? Invariant($" and {names.Count - MostListed} more") : "");

    public static string Quoted(IEnumerable<string> names, string separator) => string.Join(separator, names.Select(name => $"'{name}'"));

    public static string Excerpt(ReadOnlySpan<char> text, int longest) =>
        text.Length <= longest ? text.ToString() : text[..(longest - 3)].ToString() + "...";

    /// <summary>With no more of the time of day than it has.</summary>
    public static string Date(DateTime date) =>
        date.ToString(
            date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd"
                : date.Second == 0 ? "yyyy-MM-dd HH:mm"
                : "yyyy-MM-dd HH:mm:ss",
            CultureInfo.InvariantCulture
        );

    public static string Status(FeatureStatus status) =>
        status switch
        {
            FeatureStatus.Selected => "selected",
            FeatureStatus.BelowCutoff => "below the cutoff",
            FeatureStatus.NeverSplit => "never split on",
            FeatureStatus.Constant => "constant",
            FeatureStatus.AllMissing => "all missing",
            FeatureStatus.Identifier => "looks like an id",
            FeatureStatus.FailsValidation => "fails on the validation rows",
            _ => "free text",
        };
}
