using System.IO.Compression;
using System.Text;

namespace VarPro.ML.Cli.Output;

/// <summary>Checks output paths before any work, and replaces files whole or not at all.</summary>
internal static class OutputFiles
{
    public static void Check(string?[] inputs, params (string Flag, string? Path)[] outputs)
    {
        var taken = new Dictionary<string, string>(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        foreach (string input in inputs.OfType<string>().Where(File.Exists))
            taken[RealPath(input)] = "an input of this command";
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

            if (!taken.TryAdd(RealPath(path), $"also named by {flag}"))
                throw new VarProException($"{flag} is '{path}', which is {taken[RealPath(path)]}. Choose another name.");
        }
    }

    /// <summary>Writes beside the file and then renames, so that a failure leaves the old file as it was.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        path = RealPath(path);
        if (
            path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal)
            || path.StartsWith("/proc/", StringComparison.Ordinal)
        )
        {
            throw new VarProException($"'{path}' is a device or a pipe, which cannot be replaced. Name an ordinary file.");
        }

        string temporary = Path.Combine(Path.GetDirectoryName(path)!, $".varpro-{Guid.NewGuid():N}.tmp");
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew))
            {
                // A private file stays private.
                if (!OperatingSystem.IsWindows() && File.Exists(path))
                    File.SetUnixFileMode(temporary, File.GetUnixFileMode(path));
                write(stream);
            }
            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    public static void Replace(string path, string text) => Replace(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Writes delimited UTF-8, with tabs or packed if the name says so.</summary>
    public static void ReplaceTable(string path, char usualSeparator, bool withMark, Action<TextWriter, char> write) =>
        Replace(path, file =>
        {
            bool packed = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
            char separator = Path.GetExtension(packed ? path[..^3] : path).ToUpperInvariant() switch
            {
                ".TSV" => '\t',
                ".CSV" when usualSeparator == '\t' => ',',
                _ => usualSeparator,
            };
            using var writer = new StreamWriter(packed ? new GZipStream(file, CompressionLevel.Optimal) : file, new UTF8Encoding(withMark));
            write(writer, separator);
        });

    /// <summary>The path with every link in it followed.</summary>
    private static string RealPath(string path)
    {
        path = Path.GetFullPath(path);
        if (Path.GetDirectoryName(path) is not { } folder)
            return path;
        var entry = new FileInfo(Path.Combine(RealPath(folder), Path.GetFileName(path)));
        return entry.LinkTarget is null ? entry.FullName : RealPath(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
