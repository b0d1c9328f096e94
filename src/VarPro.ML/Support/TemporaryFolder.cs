namespace VarPro.ML.Support;

/// <summary>A fault of the system's temporary folder would otherwise pass for one of the user's file.</summary>
internal static class TemporaryFolder
{
    /// <param name="work">It touches no file outside that folder.</param>
    public static void Use(Action work)
    {
        string folder = Path.GetTempPath().TrimEnd(Path.DirectorySeparatorChar);
        try
        {
            work();
        }
        catch (Exception error) when (FaultIn(folder, error) is { } fault)
        {
            throw new VarProException(
                $"The temporary folder '{folder}' cannot be used: {fault.Message.TrimEnd('.')}. "
                    + "Make room in it, or name another in the variable TMPDIR (TMP on Windows).",
                error
            );
        }
    }

    private static Exception? FaultIn(string folder, Exception? error) =>
        error is null or VarProException ? null
        : error is IOException or UnauthorizedAccessException && error.Message.Contains(folder, StringComparison.Ordinal) ? error
        : FaultIn(folder, error.InnerException);
}
