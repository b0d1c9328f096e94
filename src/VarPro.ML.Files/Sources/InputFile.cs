using System.IO.Compression;
using System.Text;

namespace VarPro.ML.Files.Sources;

internal enum FileFormat
{
    Text,
    Excel,
    Parquet,
}

/// <summary>
/// A file, a folder of Parquet parts or standard input, recognised by its first bytes. It can be opened any number of times.
/// </summary>
internal sealed class InputFile : IDisposable
{
    public const string StandardInput = "-";

    private readonly List<FileStream> _spools = [];
    private string _path;
    private bool _isGzip;

    static InputFile()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
    }

    public InputFile(string path, Func<Stream>? standardInput = null)
    {
        Func<Stream>? piped = path == StandardInput ? standardInput : null;
        Name = piped is not null ? "standard input" : Path.GetFileName(Path.TrimEndingDirectorySeparator(path));
        _path = path;
        if (piped is null && Directory.Exists(path))
        {
            Parts = PartFolder.Find(path, Notes);
            PackedLength = Parts.Sum(part => new FileInfo(part.Path).Length);
            Given = Array.ConvertAll(Parts, part => part.Path);
            Format = FileFormat.Parquet;
            return;
        }
        if (piped is null && !File.Exists(path))
            throw new VarProException($"There is no file '{path}'. Check the path.");
        try
        {
            using (Stream source = piped?.Invoke() ?? OpenShared(path))
            {
                if (piped is not null || !source.CanSeek)
                    Spool(source.CopyTo);
            }
            using (Stream whole = OpenShared(_path))
                PackedLength = whole.Length;
            Given = [_path];
            Format = Recognise(mayUnzip: true);
            Parts = [new Part(_path, [])];
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Name { get; }

    public FileFormat Format { get; }

    /// <summary>The bytes that the user gave, which the limits on unpacking are measured against.</summary>
    public long PackedLength { get; }

    /// <summary>The paths of those bytes.</summary>
    public string[] Given { get; }

    /// <summary>The files of a folder, or else this one.</summary>
    public Part[] Parts { get; }

    public List<Message> Notes { get; } = [];

    /// <summary>Whether another program would not find the table's own bytes at the user's path.</summary>
    public bool IsPacked { get; private set; }

    // Sharing lets a file be read while a spreadsheet has it open.
    public static FileStream OpenShared(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    public Stream Open() => _isGzip ? new GzipInput(new Padded(_path), PackedLength) : OpenShared(_path);

    public byte[] Head(int count)
    {
        using Stream stream = Open();
        var head = new byte[count];
        return head[..stream.ReadAtLeast(head, count, throwOnEndOfStream: false)];
    }

    public void Dispose() => _spools.ForEach(spool => spool.Dispose());

    private FileFormat Recognise(bool mayUnzip)
    {
        _isGzip = Head(2) is [0x1F, 0x8B];
        IsPacked |= _isGzip;
        byte[] head = Head(Signatures.HeadBytes);
        if (head.Length == 0)
            throw new VarProException($"'{Name}' is empty. Give a file with a header and rows.");
        FileFormat format = Signatures.FormatOf(head, Name);
        if (_isGzip && format != FileFormat.Text)
        {
            throw new VarProException(
                $"'{Name}' is a gzipped {(format == FileFormat.Excel ? "workbook or zip" : "Parquet")} file. Unpack it first."
            );
        }

        if (head[0] != 'P' || format != FileFormat.Excel)
            return format;

        using var zip = new Zip(Open(), Name);
        if (zip.IsWorkbook())
            return format;
        if (!mayUnzip)
            throw new VarProException($"'{Name}' is a zip inside a zip. Unpack it first.");
        ZipArchiveEntry table = zip.OnlyTable(Notes);
        Limits.CheckUnpacked(table.Length, PackedLength, Limits.UnpackedBytes);
        Spool(spool => zip.Unpack(table, spool));
        IsPacked = true;
        return Recognise(mayUnzip: false);
    }

    /// <summary>A pipe or a zip's entry is copied to a private file, which goes when this is disposed.</summary>
    private void Spool(Action<Stream> write) =>
        TemporaryFolder.Use(() =>
        {
            // With no buffer, nothing is left to fail again when it is closed.
            const FileShare Share = FileShare.ReadWrite | FileShare.Delete;
            var spool = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.Write, Share, 0, FileOptions.DeleteOnClose);
            _spools.Add(spool);
            write(spool);
            _path = spool.Name;
        });

    /// <summary>.NET takes a cut gzip file for a shorter one. But a whole one stops at padding, where a cut one asks for more.</summary>
    private sealed class Padded(string path) : FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
    {
        private bool _isPadded;

        public override int Read(byte[] buffer, int offset, int count)
        {
            if (base.Read(buffer, offset, count) is > 0 and var read)
                return read;
            (_isPadded, buffer[offset], buffer[offset + 1]) = _isPadded ? throw new InvalidDataException() : (true, (byte)0, (byte)0);
            return 2;
        }
    }

    /// <summary>Unpacks gzip, within the limits.</summary>
    private sealed class GzipInput(FileStream packed, long packedLength) : GZipStream(packed, CompressionMode.Decompress)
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
            Limits.CheckUnpacked(_unpacked += read, Math.Min(BaseStream.Position, packedLength), Limits.UnpackedBytes);
            return read;
        }
    }
}
