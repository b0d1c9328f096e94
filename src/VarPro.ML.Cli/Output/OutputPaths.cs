namespace VarPro.ML.Cli.Output;

/// <summary>Checks the paths of a command's outputs before any work.</summary>
internal static class OutputPaths
{
    public static void Check(Terminal terminal, string?[] inputs, params (string Flag, string? Path)[] outputs)
    {
        var taken = new Dictionary<string, string>(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        IEnumerable<string?> read = inputs.Select(input => input == InputFile.StandardInput ? terminal.InPath : input);
        foreach (string input in read.OfType<string>().Where(File.Exists))
            taken[Real(input)] = "an input of this command";
        foreach ((string flag, string? path) in outputs)
        {
            if (path is null)
                continue;
            if (path.Length == 0 || Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            {
                throw new VarProException(
                    $"{flag} is '{path}', which is not a file in a folder that exists. Name a file, and create its folder first."
                );
            }

            if (IsDevice(Real(path)))
                throw new VarProException($"{flag} is '{path}', a device or a pipe, which cannot be replaced. Name an ordinary file.");
            if (!taken.TryAdd(Real(path), $"also named by {flag}"))
                throw new VarProException($"{flag} is '{path}', which is {taken[Real(path)]}. Choose another name.");
        }
    }

    /// <summary>The path with every link in it followed.</summary>
    public static string Real(string path)
    {
        path = Path.GetFullPath(path);
        if (Path.GetDirectoryName(path) is not { } folder)
            return path;
        var entry = new FileInfo(Path.Combine(Real(folder), Path.GetFileName(path)));
        return entry.LinkTarget is null ? entry.FullName : Real(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private static bool IsDevice(string path) =>
        (path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal))
        || path.StartsWith("/proc/", StringComparison.Ordinal);
}
