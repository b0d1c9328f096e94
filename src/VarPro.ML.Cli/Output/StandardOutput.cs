using Microsoft.Win32.SafeHandles;

namespace VarPro.ML.Cli.Output;

/// <summary>Standard output, with faults that name it. After one, whatever is still written is dropped.</summary>
internal sealed class StandardOutput : MemoryStream
{
    // The number of the error EPIPE.
    private const int BrokenPipe = 32;

    private readonly Stream _console = Console.OpenStandardOutput();
    private readonly FileStream? _pipe = OpenPipe();
    private bool _hasFailed;

    public static bool IsClosedPipe(Exception? error) => error is IOException { HResult: BrokenPipe };

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (_hasFailed || buffer.IsEmpty)
            return;
        try
        {
            _console.Write(buffer[..^1]);
            WriteLast(buffer[^1..]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _hasFailed = true;
            string cause = IsClosedPipe(error) ? "the program that was reading it closed the pipe" : error.Message.TrimEnd('.');
            throw new VarProException($"Standard output could not be written: {cause}. What it was given is not whole.", error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        _console.Dispose();
        _pipe?.Dispose();
        base.Dispose(disposing);
    }

    private static FileStream? OpenPipe()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
            return null;
        var stream = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        if (!stream.CanSeek)
            return stream;
        stream.Dispose();
        return null;
    }

    /// <summary>The console's stream hides a closed pipe, and a file's cannot wait for a full one that does not block.</summary>
    private void WriteLast(ReadOnlySpan<byte> last)
    {
        try
        {
            (_pipe ?? _console).Write(last);
        }
        catch (IOException error) when (_pipe is not null && !IsClosedPipe(error))
        {
            _console.Write(last);
        }
    }
}
