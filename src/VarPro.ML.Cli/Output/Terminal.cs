namespace VarPro.ML.Cli.Output;

/// <summary>The standard streams. Results go to <paramref name="Out"/>, and everything else to <paramref name="Error"/>.</summary>
/// <param name="In">Opens standard input.</param>
/// <param name="Out">Standard output.</param>
/// <param name="Error">Standard error.</param>
/// <param name="OutIsScreen">Whether standard output is a screen.</param>
/// <param name="ErrorIsScreen">Whether standard error is a screen, where a line can be rewritten.</param>
internal sealed record Terminal(Func<Stream> In, TextWriter Out, TextWriter Error, bool OutIsScreen = false, bool ErrorIsScreen = false)
{
    /// <summary>A link to the file that standard input was redirected from, if the system has one.</summary>
    public string? InPath { get; init; }

    /// <summary>
    /// Prints a command's summary at once, so that a full disk stops it before it replaces a file. A reader that leaves early, as head
    /// does, has what it came for, and stops nothing.
    /// </summary>
    public void Summarize(Action print)
    {
        try
        {
            print();
            Out.Flush();
        }
        catch (VarProException error) when (StandardOutput.IsClosedPipe(error.InnerException))
        {
            Say(MessageKind.Note, [error.Message]);
        }
    }

    public void Say(IEnumerable<Message> messages)
    {
        foreach (Message message in messages)
            Error.WriteLine(ResultWords.Line(message.Kind.ToString(), message.Spelled(OptionFlags.Spell)));
    }

    public void Say(MessageKind kind, params IEnumerable<string> texts) => Say(texts.Select(text => (Message)text with { Kind = kind }));
}
