using static System.FormattableString;

namespace VarPro.ML.Cli.Output;

/// <summary>Progress on standard error: one line that is rewritten, and so only on a screen.</summary>
internal sealed class ProgressLine(Terminal terminal, bool isQuiet) : IProgress<VarProProgress>, IDisposable
{
    private const int Width = 60;

    private readonly Lock _lock = new();
    private bool _isShown;

    public void Report(VarProProgress value) => Show(value.Stage, value.Fraction);

    public void Show(string stage, double fraction)
    {
        if (isQuiet || !terminal.ErrorIsScreen)
            return;
        using Lock.Scope scope = _lock.EnterScope();
        terminal.Error.Write(Invariant($"\r[{new string('#', (int)(20 * fraction)),-20}] {stage}").PadRight(Width));
        _isShown = true;
    }

    public void Dispose()
    {
        if (_isShown)
            terminal.Error.Write($"\r{"",Width}\r");
    }
}
