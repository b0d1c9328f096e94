using System.Globalization;
using System.Text.RegularExpressions;

namespace VarPro.ML.Files.Cells;

/// <summary>Numbers as people and spreadsheets write them: grouped, with either decimal mark, a currency or a percent sign.</summary>
internal static partial class WrittenNumber
{
    private const int LongestNumber = 400;

    /// <summary>The cell's value under each decimal mark that it allows.</summary>
    public static Marks Parse(ReadOnlySpan<char> text, out double withPoint, out double withComma)
    {
        (withPoint, withComma) = (double.NaN, double.NaN);
        if (text.Length is 0 or > LongestNumber)
            return Marks.None;
        bool negative = false,
            percent = false;
        if (text is ['(', .. var inside, ')'])
        {
            negative = true;
            text = inside;
        }
        text = Undecorated(Undecorated(text, fromEnd: false, ref negative, ref percent), fromEnd: true, ref negative, ref percent);
        if (
            text is "∞"
            || text.Equals("inf", StringComparison.OrdinalIgnoreCase)
            || text.Equals("infinity", StringComparison.OrdinalIgnoreCase)
        )
        {
            withPoint = withComma = negative ? double.NegativeInfinity : double.PositiveInfinity;
            return Marks.Either;
        }
        if (text.IsEmpty || !char.IsAsciiDigit(text[^1]) && text[^1] is not ('.' or ','))
            return Marks.None;
        Marks marks =
            (Value(text, '.', negative, percent, out withPoint) ? Marks.Point : 0)
            | (Value(text, ',', negative, percent, out withComma) ? Marks.Comma : 0);
        return marks == Marks.Either && withPoint != withComma ? Marks.Ambiguous : marks;
    }

    /// <summary>Takes signs, currencies, percent signs and spaces off one end.</summary>
    private static ReadOnlySpan<char> Undecorated(ReadOnlySpan<char> text, bool fromEnd, scoped ref bool negative, scoped ref bool percent)
    {
        while (!text.IsEmpty)
        {
            char edge = text[fromEnd ? ^1 : 0];
            int length = 1;
            if (edge is '-' or '−' or '–' && !negative)
            {
                negative = true;
            }
            else if (edge == '%' && !percent)
            {
                percent = true;
            }
            else if (char.IsLetter(edge) && CurrencyLength(text, fromEnd) is > 0 and var letters)
            {
                length = letters;
            }
            else if (
                !char.IsWhiteSpace(edge)
                && char.GetUnicodeCategory(edge) != UnicodeCategory.CurrencySymbol
                && (edge != '+' || fromEnd)
            )
            {
                break;
            }

            text = fromEnd ? text[..^length] : text[length..];
        }
        return text;
    }

    private static int CurrencyLength(ReadOnlySpan<char> text, bool fromEnd)
    {
        foreach (
            string currency in (ReadOnlySpan<string>)
                ["USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "INR", "SEK", "NOK", "DKK", "PLN", "US$", "R$", "kr", "zł"]
        )
        {
            if (fromEnd ? text.EndsWith(currency) : text.StartsWith(currency))
                return currency.Length;
        }
        return 0;
    }

    private static bool Value(ReadOnlySpan<char> text, char mark, bool negative, bool percent, out double value)
    {
        int end = text.IndexOfAny(mark, 'e', 'E') is >= 0 and var at ? at : text.Length;
        ReadOnlySpan<char> whole = text[..end];
        value = double.NaN;
        if (whole.ContainsAnyExceptInRange('0', '9') && !Grouped().IsMatch(whole))
            return false;
        // Rewriting the cell as a plain number gives exactly the value of its plain spelling.
        Span<char> plain = stackalloc char[text.Length + 3];
        int length = 0;
        for (int i = 0; i < text.Length; i++)
        {
            if (i > end && text[i] is '.' or ',')
                return false;
            if (i >= end || char.IsAsciiDigit(text[i]))
                plain[length++] = text[i] == mark ? '.' : text[i];
        }
        bool shifts = percent && !text.ContainsAny('e', 'E');
        if (shifts)
            "e-2".CopyTo(plain[length..]);
        if (PlainNumber.Parse(plain[..(length + (shifts ? 3 : 0))], out value) == Marks.None)
            return false;
        value = (negative ? -value : value) / (percent && !shifts ? 100 : 1);
        return true;
    }

    // Groups of three, or the Indian twos before a last three, with one kind of separator throughout.
    [GeneratedRegex(@"^[1-9][0-9]{0,2}([.,'’_\s])(([0-9]{3}\1)*|([0-9]{2}\1)*)[0-9]{3}$")]
    private static partial Regex Grouped();
}
