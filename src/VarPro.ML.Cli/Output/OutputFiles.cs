using System.IO.Compression;
using System.Text;

namespace VarPro.ML.Cli.Output;

/// <summary>A command's outputs. Each is written beside its place, and only when all are whole do they replace the old files.</summary>
internal sealed class OutputFiles : IDisposable
{
    private readonly List<(string Path, string Temporary)> _written = [];

    public void Add(string path, Action<Stream> write)
    {
        string real = OutputPaths.Real(path);
        string temporary = Path.Combine(Path.GetDirectoryName(real)!, $".varpro-{Guid.NewGuid():N}.tmp");
        try
        {
            using var stream = new FileStream(temporary, FileMode.CreateNew);
            _written.Add((real, temporary));

            // A private file stays private.
            if (!OperatingSystem.IsWindows() && File.Exists(real))
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(real));
            write(stream);
        }
        catch (Exception error) when (FaultOf(temporary, error) is { } fault)
        {
            throw Unwritten(path, temporary, fault);
        }
    }

    public void Add(string path, string text) => Add(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Writes delimited UTF-8, with tabs or packed if the name says so.</summary>
    public void AddTable(string path, char usualSeparator, bool withMark, Action<TextWriter, char> write) =>
        Add(path, file =>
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

    /// <summary>If one cannot take its place, as when another program has the old file open, those before it are put back.</summary>
    public void Replace()
    {
        for (int done = 0; done < _written.Count; done++)
        {
            (string path, string temporary) = _written[done];
            try
            {
                if (File.Exists(path) && done < _written.Count - 1)
                    File.Replace(temporary, path, Backup(temporary));
                else
                    File.Move(temporary, path, overwrite: true);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                _written[..done].ForEach(PutBack);
                throw Unwritten(path, temporary, error);
            }
        }
    }

    public void Dispose()
    {
        foreach ((_, string temporary) in _written)
        {
            File.Delete(temporary);
            File.Delete(Backup(temporary));
        }
    }

    private static string Backup(string temporary) => Path.ChangeExtension(temporary, "old");

    private static void PutBack((string Path, string Temporary) output)
    {
        if (File.Exists(Backup(output.Temporary)))
            File.Move(Backup(output.Temporary), output.Path, overwrite: true);
        else
            File.Delete(output.Path);
    }

    private static VarProException Unwritten(string path, string temporary, Exception fault)
    {
        string cause = fault.Message.Replace(temporary, path, StringComparison.Ordinal).TrimEnd('.');
        return new VarProException($"'{path}' could not be written: {cause}. No file was replaced.", fault);
    }

    // The writer may also be reading an input, whose faults are not this file's.
    private static Exception? FaultOf(string temporary, Exception error) =>
        error is IOException or UnauthorizedAccessException && error.Message.Contains(temporary, StringComparison.Ordinal) ? error
        : error.InnerException is { } inner ? FaultOf(temporary, inner)
        : null;
}
