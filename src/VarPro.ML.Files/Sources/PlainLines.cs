using System.Text;

namespace VarPro.ML.Files.Sources;

/// <summary>A file's text with no byte-order or end-of-file marks, and with lone carriage returns as line feeds.</summary>
internal sealed class PlainLines(InputFile file, Encoding encoding) : TextReader
{
    private readonly StreamReader _reader = new(file.Open(), encoding, detectEncodingFromByteOrderMarks: false, 1 << 16);
    private IEnumerator<(string Text, long Number)>? _lines;

    /// <summary>Whether a lone carriage return is a letter of its cell, as the file's lines end otherwise.</summary>
    public bool KeepsReturns { get; init; }

    public override string? ReadLine() => (_lines ??= Lines().GetEnumerator()).MoveNext() ? _lines.Current.Text : null;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        // The CSV parser takes a short read for the end of the file.
        int filled = 0;
        while (filled < buffer.Length && _reader.ReadBlock(buffer[filled..]) is > 0 and var count)
            filled += Cleaned(buffer.Slice(filled, count));
        return filled;
    }

    /// <summary>Each line with its number from 1.</summary>
    public IEnumerable<(string Text, long Number)> Lines()
    {
        var buffer = new char[1 << 16];
        var line = new StringBuilder();
        long number = 0;
        while (Read(buffer) is > 0 and var count)
        {
            int start = 0;
            for (; Array.IndexOf(buffer, '\n', start, count - start) is >= 0 and var end; start = end + 1)
            {
                yield return (line.Append(buffer, start, end - start).ToString().TrimEnd('\r'), ++number);
                line.Clear();
            }
            if (line.Append(buffer, start, count - start).Length > Limits.RowLength)
            {
                throw new VarProException(
                    Invariant($"Line {number + 1} is longer than the limit of {Limits.RowLength} characters. Check the line ends.")
                );
            }
        }
        if (line.Length > 0)
            yield return (line.ToString(), number + 1);
    }

    protected override void Dispose(bool disposing)
    {
        _lines?.Dispose();
        _reader.Dispose();
        base.Dispose(disposing);
    }

    private int Cleaned(Span<char> text)
    {
        for (int at = 0, next; !KeepsReturns && (next = text[at..].IndexOf('\r')) >= 0; at++)
        {
            at += next;
            if ((at + 1 < text.Length ? text[at + 1] : _reader.Peek()) != '\n')
                text[at] = '\n';
        }
        if (text.IndexOfAny('\uFEFF', '\u001A', '\0') < 0)
            return text.Length;
        if (text.Contains('\0'))
        {
            throw new VarProException(
                "The file holds a zero byte, which text in this encoding does not. Save it again, or name the encoding with "
                    + ReadingHints.Encoding + "."
            );
        }
        int kept = 0;
        foreach (char letter in text)
        {
            if (letter is not ('\uFEFF' or '\u001A'))
                text[kept++] = letter;
        }
        return kept;
    }
}
