using System.IO.Compression;
using System.Text;

namespace VarPro.ML.Cli.Files;

internal enum FileFormat
{
    Delimited,
    Excel,
    Parquet,
}

/// <summary>A file or standard input, recognised by its first bytes. It can be opened any number of times.</summary>
internal sealed class InputFile : IDisposable
{
    public const string StandardInput = "-";

    private readonly string _path;
    private FileStream? _spool;

    static InputFile()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
    }

    public InputFile(string path, Func<Stream> standardInput)
    {
        Name = path == StandardInput ? "standard input" : Path.GetFileName(path);
        if (path != StandardInput && !File.Exists(path))
        {
            throw new VarProException(
                Directory.Exists(path) ? $"'{path}' is a folder. Name a file in it." : $"There is no file '{path}'. Check the path."
            );
        }

        using Stream source = path == StandardInput ? standardInput() : OpenShared(path);
        _path = path != StandardInput && source.CanSeek ? path : Spool(source);
        IsGzip = Head(2) is [0x1F, 0x8B];
        Format = Head(4) switch
        {
            [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0] => FileFormat.Excel,
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1'] when Head(64).Any(letter => letter < 9 || letter == 0x15) => FileFormat.Parquet,
            [] => throw new VarProException($"'{Name}' is empty. Give a file with a header and rows."),
            _ => FileFormat.Delimited,
        };
        if (IsGzip && Format != FileFormat.Delimited)
            throw new VarProException($"'{Name}' is a gzipped {Format} file. Unpack it first.");
    }

    public string Name { get; }

    public FileFormat Format { get; }

    public bool IsGzip { get; }

    public Stream Open() => IsGzip ? new GzipInput(OpenShared(_path)) : OpenShared(_path);

    public byte[] Head(int count)
    {
        using Stream stream = Open();
        var head = new byte[count];
        return head[..stream.ReadAtLeast(head, count, throwOnEndOfStream: false)];
    }

    public void Dispose() => _spool?.Dispose();

    // Sharing lets a file be read while a spreadsheet has it open.
    private static FileStream OpenShared(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    /// <summary>A pipe can be read only once, so it is copied to a private file that goes when this is disposed.</summary>
    private string Spool(Stream source)
    {
        _spool = new FileStream(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.Write,
            FileShare.ReadWrite | FileShare.Delete,
            4096,
            FileOptions.DeleteOnClose
        );
        source.CopyTo(_spool);
        _spool.Flush();
        return _spool.Name;
    }

    /// <summary>Unpacks gzip, within the limits.</summary>
    private sealed class GzipInput(FileStream packed) : GZipStream(packed, CompressionMode.Decompress)
    {
        private long _unpacked;

        // The base class sends the other overloads here for a derived stream.
        public override int Read(byte[] buffer, int offset, int count)
        {
            int read;
            try
            {
                read = base.Read(buffer, offset, count);
            }
            catch (InvalidDataException error)
            {
                throw new VarProException("The gzip file is damaged or cut short. Download or pack it again.", error);
            }
            Limits.CheckUnpacked(_unpacked += read, BaseStream.Position, Limits.UnpackedBytes);
            return read;
        }
    }
}
