using System.Globalization;

namespace VarPro.ML.Files.Cells;

/// <summary>A cell of index:value pairs, in which an absent index is zero.</summary>
internal static class SparseCell
{
    public static string NameOf(int index) => FormattableString.Invariant($"f{index}");

    /// <summary>The indices behind some features' names, ascending.</summary>
    public static int[] IndicesOf(IEnumerable<string> names) =>
        [
            .. names
                .Select(name =>
                    name is ['f', .. var digits] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
                        ? index
                        : throw new VarProException(
                            $"'{name}' is not a feature of a LibSVM file, whose names are such as f7. "
                                + "Use a file of the kind that was fitted."
                        )
                )
                .Order(),
        ];

    /// <summary>Fills the list with the pairs by ascending index. Returns the first that is wrong, or else null.</summary>
    public static string? Parse(ReadOnlySpan<char> cell, List<(int Index, float Value)> pairs)
    {
        pairs.Clear();
        bool isAscending = true;
        foreach (Range range in cell.SplitAny(' ', '\t'))
        {
            ReadOnlySpan<char> pair = cell[range];
            if (pair.IsEmpty)
                continue;
            if (
                pair.IndexOf(':') is not (> 0 and var colon)
                || !int.TryParse(pair[..colon], NumberStyles.None, CultureInfo.InvariantCulture, out int index)
                || !TryValue(pair[(colon + 1)..], out float value)
            )
            {
                return DisplayText.Excerpt(pair, 40);
            }
            isAscending &= pairs.Count == 0 || pairs[^1].Index < index;
            pairs.Add((index, value));
        }
        if (isAscending)
            return null;
        pairs.Sort();
        return pairs
            .Skip(1)
            .Where((pair, before) => pair.Index == pairs[before].Index)
            .Select(pair => FormattableString.Invariant($"{pair.Index}:{pair.Value}"))
            .FirstOrDefault();
    }

    /// <summary>ML.NET writes NaN and infinities too, the latter as some cultures do.</summary>
    private static bool TryValue(ReadOnlySpan<char> text, out float value) =>
        float.TryParse(
            text is "∞" ? "Infinity"
                : text is "-∞" ? "-Infinity"
                : text,
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out value
        );
}
