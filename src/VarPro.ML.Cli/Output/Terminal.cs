using System.Globalization;

namespace VarPro.ML.Cli.Output;

/// <summary>The standard streams. Results go to <paramref name="Out"/>, and everything else to <paramref name="Error"/>.</summary>
/// <param name="In">Opens standard input.</param>
/// <param name="Out">Standard output.</param>
/// <param name="Error">Standard error.</param>
/// <param name="OutIsScreen">Whether standard output is a screen.</param>
/// <param name="ErrorIsScreen">Whether standard error is a screen, where a line can be rewritten.</param>
internal sealed record Terminal(Func<Stream> In, TextWriter Out, TextWriter Error, bool OutIsScreen = false, bool ErrorIsScreen = false)
{
    /// <summary>Spells out control characters, so that text from a file cannot drive the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(
            text.Select(letter =>
                char.IsControl(letter) || char.GetUnicodeCategory(letter) == UnicodeCategory.Format
                    ? $"\\u{(int)letter:X4}"
                    : letter.ToString()
            )
        );

    public void Say(string prefix, IEnumerable<string> messages)
    {
        foreach (string message in messages)
            Error.WriteLine($"{prefix}: {Printable(message)}");
    }
}
