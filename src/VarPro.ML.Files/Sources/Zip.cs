using System.IO.Compression;
using System.IO.Hashing;
using System.Text.RegularExpressions;

namespace VarPro.ML.Files.Sources;

/// <summary>A zip archive, which may be a workbook or hold one table.</summary>
internal sealed partial class Zip : IDisposable
{
    private readonly ZipArchive _archive;
    private readonly string _name;

    public Zip(Stream stream, string name)
    {
        _name = name;
        try
        {
            _archive = new ZipArchive(stream, ZipArchiveMode.Read);
            Entries = [.. _archive.Entries];
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ArgumentException)
        {
            stream.Dispose();
            throw new VarProException(
                $"'{name}' starts as a zip or a workbook, but is damaged or cut short. Download or save it again.",
                error
            );
        }
    }

    public ZipArchiveEntry[] Entries { get; }

    public bool IsWorkbook() =>
        Has("xl/workbook.bin")
            ? throw new VarProException($"'{_name}' is a binary Excel workbook (.xlsb), which is not read. Save it as .xlsx or CSV.")
        : Has("mimetype") && Has("content.xml")
            ? throw new VarProException($"'{_name}' is an OpenDocument file, which is not read. Save it as .xlsx or CSV.")
        : Has("[Content_Types].xml") || Has("xl/workbook.xml");

    public ZipArchiveEntry OnlyTable(List<Message> notes)
    {
        ZipArchiveEntry[] files = Array.FindAll(Entries, entry =>
            entry.Name is [not '.', ..] && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal)
        );
        ZipArchiveEntry[] tables = files.Length == 1 ? files : Array.FindAll(files, entry => !Description().IsMatch(entry.Name));
        if (tables is not [var table])
        {
            throw new VarProException(
                files.Length == 0
                    ? $"'{_name}' is a zip with no file in it. Give one that holds a table."
                    : $"'{_name}' holds {DisplayText.List([.. files.Select(entry => entry.FullName)])}. Unpack it, and name one table."
            );
        }
        notes.Add(
            $"'{table.FullName}' was read from the zip{(files.Length > 1 ? $", and not {DisplayText.List([.. files.Except(tables).Select(entry => entry.FullName)])}" : "")}."
        );
        return table;
    }

    /// <summary>Zip keeps checksums, but the framework does not compare them, and a flipped bit can change a number.</summary>
    public void Unpack(ZipArchiveEntry entry, Stream destination)
    {
        if (entry.IsEncrypted)
            throw new VarProException($"'{entry.FullName}' in '{_name}' is protected by a password. Unpack it first.");
        var checksum = new Crc32();
        var buffer = new byte[1 << 16];
        try
        {
            using Stream content = entry.Open();
            for (long total = 0; total <= entry.Length && content.Read(buffer) is > 0 and var count; total += count)
            {
                checksum.Append(buffer.AsSpan(0, count));
                destination.Write(buffer, 0, count);
            }
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException or ArgumentException)
        {
            throw new VarProException(
                $"'{entry.FullName}' in '{_name}' cannot be unpacked: {error.Message} Unpack it first, or pack it again.",
                error
            );
        }
        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            throw new VarProException(
                $"'{entry.FullName}' in '{_name}' fails its checksum, so the file is damaged. Download or save it again."
            );
        }
    }

    public void Dispose() => _archive.Dispose();

    [GeneratedRegex(
        @"^(readme|licen[cs]e|index$)|\.(names|info|md|pdf|html?|docx?)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Description();

    private bool Has(string name) =>
        Array.Exists(Entries, entry => entry.FullName.Replace('\\', '/').Equals(name, StringComparison.OrdinalIgnoreCase));
}
