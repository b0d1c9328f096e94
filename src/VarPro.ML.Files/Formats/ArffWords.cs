using System.Buffers;
using System.Text;

namespace VarPro.ML.Files.Formats;

internal readonly record struct ArffWord(string Text, bool IsQuoted)
{
    public bool Is(string sign) => !IsQuoted && Text == sign;
}

/// <summary>Cuts a line of ARFF into words and braces. Blanks and commas separate, and a percent sign starts a comment.</summary>
internal static class ArffWords
{
    private static readonly SearchValues<char> Ends = SearchValues.Create(" \t,{}%");

    public static List<ArffWord> Split(string line, long number)
    {
        var words = new List<ArffWord>();
        for (int at = 0; at < line.Length && line[at] != '%';)
        {
            if (line[at] == ',' || char.IsWhiteSpace(line[at]))
            {
                at++;
            }
            else if (line[at] is '\'' or '"')
            {
                words.Add(new ArffWord(Quoted(line, ref at, number), IsQuoted: true));
            }
            else
            {
                int length = line.AsSpan(at).IndexOfAny(Ends) is >= 0 and var end ? Math.Max(1, end) : line.Length - at;
                words.Add(new ArffWord(line.Substring(at, length), IsQuoted: false));
                at += length;
            }
        }
        return words;
    }

    private static string Quoted(string line, ref int at, long number)
    {
        var text = new StringBuilder();
        for (char quote = line[at++]; at < line.Length; at++)
        {
            if (line[at] == quote)
            {
                at++;
                return text.ToString();
            }
            text.Append(
                line[at] != '\\' || at + 1 == line.Length
                    ? line[at]
                    : line[++at] switch
                    {
                        'n' => '\n',
                        'r' => '\r',
                        't' => '\t',
                        var letter => letter,
                    }
            );
        }
        throw new VarProException(Invariant($"Line {number} opens a quote that it never closes. Close or remove the quote."));
    }
}
