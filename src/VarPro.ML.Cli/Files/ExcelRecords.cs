using System.IO.Compression;
using ExcelDataReader;

namespace VarPro.ML.Cli.Files;

/// <summary>One sheet of an .xlsx, .xlsb or .xls workbook.</summary>
internal sealed class ExcelRecords : TypedRecords
{
    private const int MostRows = 1 << 20;

    private readonly IExcelDataReader _reader;
    private int _row;

    /// <param name="file">The workbook.</param>
    /// <param name="sheet">A name or a number from 1. Null takes the visible sheet with the most cells.</param>
    /// <param name="verify">Whether to check the size and checksums, which unpacks the whole file and is needed only once.</param>
    public ExcelRecords(InputFile file, string? sheet, bool verify)
        : base("an Excel workbook")
    {
        Stream stream = file.Open();
        try
        {
            _reader = Guarded(() => Open(stream, verify));
            (SheetNames, Sheet) = Guarded(() => GoTo(sheet));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public string[] SheetNames { get; }

    public string Sheet { get; }

    public override void Dispose() => _reader.Dispose();

    protected override bool MoveNext()
    {
        if (++_row > MostRows + 1)
            throw new InvalidDataException();
        Limits.CheckColumns(Count = _reader.FieldCount);
        return _reader.Read();
    }

    protected override object? Cell(int column) => _reader.GetValue(column);

    private static IExcelDataReader Open(Stream stream, bool verify)
    {
        if (verify && stream.ReadByte() == 'P')
        {
            using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            Limits.CheckUnpacked(zip.Entries.Sum(entry => entry.Length), stream.Length, Limits.UnpackedBytesInMemory);
            // Zip keeps checksums, but the framework does not compare them, and a flipped bit can change a number.
            foreach (ZipArchiveEntry entry in zip.Entries)
            {
                var checksum = new System.IO.Hashing.Crc32();
                using Stream content = entry.Open();
                checksum.Append(content);
                if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
                    throw new InvalidDataException();
            }
        }
        stream.Position = 0;
        return ExcelReaderFactory.CreateReader(stream);
    }

    private (string[], string) GoTo(string? wanted)
    {
        var sheets = new List<(string Name, long Cells)>();
        do sheets.Add((_reader.Name, _reader.VisibleState == "visible" ? (long)_reader.RowCount * _reader.FieldCount : -1));
        while (_reader.NextResult());
        string[] names = [.. sheets.Select(sheet => sheet.Name)];
        int index = wanted is null
            ? sheets.IndexOf(sheets.MaxBy(sheet => sheet.Cells))
            : new Tables.NameFinder(names, "sheet").IndexOf(wanted);
        _reader.Reset();
        for (int skipped = 0; skipped < index; skipped++)
            _reader.NextResult();
        return (names, names[index]);
    }
}
