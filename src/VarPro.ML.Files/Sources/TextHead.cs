using System.Text;
using System.Text.Unicode;

namespace VarPro.ML.Files.Sources;

/// <summary>The start of a text file, and its encoding.</summary>
internal sealed record TextHead(Encoding Encoding, bool HasByteOrderMark, string Text)
{
    private const int HeadBytes = 1 << 16;

    public static Encoding Windows1252 => Encoding.GetEncoding(1252);

    public bool IsUtf8 => Encoding.CodePage == Encoding.UTF8.CodePage;

    public IEnumerable<string> Lines => Text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    public static TextHead Read(InputFile file, TableOptions settings)
    {
        byte[] head = file.Head(HeadBytes);
        Encoding? marked = new Encoding[]
        {
            Encoding.UTF8,
            Encoding.UTF32,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            new UTF32Encoding(true, true),
        }.FirstOrDefault(encoding => head.AsSpan().StartsWith(encoding.Preamble));
        Encoding encoding = settings.Encoding ?? marked ?? Unmarked(head);
        string text = encoding.GetString(head).TrimStart('\uFEFF');
        if (text.Count(letter => letter < '\t') > text.Length / 100)
        {
            throw new VarProException(
                $"'{file.Name}' is not text, an Excel workbook or Parquet. If it is text, name its encoding with " + ReadingHints.Encoding
                    + "."
            );
        }

        return new TextHead(
            Encoding.GetEncoding(encoding.CodePage, EncoderFallback.ReplacementFallback, DecoderFallback.ExceptionFallback),
            marked is not null,
            text
        );
    }

    private static Encoding Unmarked(byte[] head)
    {
        int even = 0,
            odd = 0;
        for (int i = 0; i + 1 < head.Length; i += 2)
            (even, odd) = (even + (head[i] == 0 ? 1 : 0), odd + (head[i + 1] == 0 ? 1 : 0));
        if (Math.Max(even, odd) > head.Length / 8)
            return odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
        // The head may end inside a letter.
        return Utf8.IsValid(
            head.AsSpan(0, head.Length < HeadBytes ? head.Length : head.AsSpan().LastIndexOfAnyInRange((byte)0, (byte)127) + 1)
        )
            ? Encoding.UTF8
            : Windows1252;
    }
}
