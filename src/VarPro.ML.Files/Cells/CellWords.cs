using System.Text;

namespace VarPro.ML.Files.Cells;

/// <summary>Padding, and the words for missing, true and false.</summary>
internal sealed class CellWords(string[]? missing)
{
    private static readonly string[] UsualMissing = ["NA", "N/A", "#N/A", "<NA>", "NaN", "NaT", "null", "\\N", "?"];
    private static readonly string[] Trues = ["true", "yes", "y", "t"],
        Falses = ["false", "no", "n", "f"];

    private readonly string[] _missing = missing ?? UsualMissing;

    /// <summary>Whether the user made a number, such as -999, mean missing.</summary>
    public bool HasNumericMissing { get; } = missing?.Any(word => PlainNumber.Parse(word, out _) != Marks.None) == true;

    /// <summary>Removes padding, quotes that padding hid from the parser, and the ="..." that spreadsheets use to keep text.</summary>
    public static ReadOnlySpan<char> Clean(ReadOnlySpan<char> cell) =>
        Composed(cell).Trim() switch
        {
            ['=', '"', .. var kept, '"'] => kept.Trim(),
            ['"', .. var quoted, '"'] when cell[0] != '"' => quoted.Trim(),
            var trimmed => trimmed,
        };

    public static bool? Truth(ReadOnlySpan<char> text) =>
        IsOneOf(text, Trues) ? true
        : IsOneOf(text, Falses) ? false
        : null;

    public bool IsMissing(ReadOnlySpan<char> text) => text.IsEmpty || IsOneOf(text, _missing);

    /// <summary>Letters that look the same become the same: accents are joined to their letters, and full-width forms narrowed.</summary>
    private static ReadOnlySpan<char> Composed(ReadOnlySpan<char> text) =>
        !text.ContainsAnyExceptInRange('\0', '\u02FF')
            ? text
            : string.Concat(
                    text.ToString()
                        .EnumerateRunes()
                        .Select(letter =>
                            letter.Value switch
                            {
                                >= 0xFF01 and <= 0xFF5E => new Rune(letter.Value - 0xFEE0),
                                // Normalize refuses this one.
                                0xFFFE => Rune.ReplacementChar,
                                _ => letter,
                            }
                        )
                )
                .Normalize();

    private static bool IsOneOf(ReadOnlySpan<char> text, string[] words)
    {
        foreach (string word in words)
        {
            if (text.Length == word.Length && text.Equals(word, StringComparison.OrdinalIgnoreCase))
                return true;
        }
        return false;
    }
}
