using static System.FormattableString;

namespace VarPro.ML.Cli.Output;

/// <summary>Progress on standard error: one line rewritten on a screen, or a line for each stage in a log.</summary>
internal sealed class ProgressLine(Terminal terminal, bool isQuiet) : IProgress<VarProProgress>, IDisposable
{
    private const int Width = 60;

    private readonly Lock _lock = new();
    private string? _stage;

    public void Report(VarProProgress value) => Show(value.Stage, value.Fraction);

    public void Show(string stage, double fraction)
    {
        if (isQuiet)
            return;
        using Lock.Scope scope = _lock.EnterScope();
        if (terminal.ErrorIsScreen)
            terminal.Error.Write(Invariant($"\r[{new string('#', (int)(20 * fraction)),-20}] {stage}").PadRight(Width));
        else if (stage != _stage)
            terminal.Error.WriteLine($"{stage}...");
        _stage = stage;
    }

    public void Dispose()
    {
        if (terminal.ErrorIsScreen && _stage is not null)
            terminal.Error.Write($"\r{"",Width}\r");
    }
}
