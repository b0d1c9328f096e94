namespace VarPro.ML.Support;

/// <summary>Scripts that put no spaces between words. Each pair of neighbouring letters stands for a word.</summary>
internal static class UnspacedText
{
    private const int LettersInWord = 3;

    /// <summary>About how many words follow the first, in any script.</summary>
    public static double GapsIn(string text) =>
        text.Count(char.IsWhiteSpace) + CodePoints(text).Count(IsUnspaced) / (double)LettersInWord;

    /// <summary>Each letter of such a script in a token, and each pair of neighbours.</summary>
    public static IEnumerable<string> Pieces(string token)
    {
        string? last = null;
        foreach (int letter in CodePoints(token))
        {
            string? single = IsUnspaced(letter) ? char.ConvertFromUtf32(letter) : null;
            if (single is not null)
                yield return single;
            if (single is not null && last is not null)
                yield return last + single;
            last = single;
        }
    }

    private static IEnumerable<int> CodePoints(string text)
    {
        for (int place = 0; place < text.Length; place++)
            yield return char.IsSurrogatePair(text, place) ? char.ConvertToUtf32(text, place++) : text[place];
    }

    /// <summary>Thai, Lao, Tibetan and Burmese; Khmer; kana; and Han, with its extensions.</summary>
    private static bool IsUnspaced(int letter) =>
        letter
            is (>= 0x0E00 and <= 0x109F)
                or (>= 0x1780 and <= 0x17FF)
                or (>= 0x3040 and <= 0x30FF)
                or (>= 0xFF66 and <= 0xFF9F)
                or (>= 0x3400 and <= 0x9FFF)
                or (>= 0xF900 and <= 0xFAFF)
                or (>= 0x20000 and <= 0x323AF);
}
