using System.Globalization;
using System.Runtime.CompilerServices;

namespace VarPro.ML.Files.Cells;

/// <summary>Which decimal marks make a cell a number.</summary>
[Flags]
internal enum Marks
{
    None = 0,
    Point = 1,
    Comma = 2,
    Either = Point | Comma,

    /// <summary>Both do, with different values, as in 1,234.</summary>
    Ambiguous = Either | 4,
}

/// <summary>Numbers as programs write them. Nearly every cell of a large file is one, so this is the parser's hot loop.</summary>
internal static class PlainNumber
{
    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>The value with a decimal point, and whether a reader of decimal commas would take the cell too.</summary>
    [MethodImpl(Jit.Hot)]
    public static Marks Parse(ReadOnlySpan<char> text, out double value)
    {
        int start = text is ['-', ..] ? 1 : 0,
            at = start,
            point = -1;
        long digits = 0;
        for (; at < text.Length; at++)
        {
            uint digit = (uint)(text[at] - '0');
            if (digit <= 9)
                digits = digits * 10 + digit;
            else if (text[at] == '.' && point < 0)
                point = at;
            else
                break;
        }
        int count = at - start - (point < 0 ? 0 : 1),
            decimals = point < 0 ? 0 : at - point - 1;
        value = 0;
        if (count == 0 || (at < text.Length && text[at] is not ('e' or 'E')))
            return Marks.None;
        // Up to 15 digits and their power of ten are exact as doubles, so one division rounds correctly.
        if (at == text.Length && count <= 15)
            value = (start == 1 ? -digits : digits) / PowersOfTen[decimals];
        else if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return Marks.None;
        return point < 0 ? Marks.Either
            : at == text.Length && decimals == 3 && point - start is >= 1 and <= 3 && text[start] != '0' ? Marks.Ambiguous
            : Marks.Point;
    }
}
