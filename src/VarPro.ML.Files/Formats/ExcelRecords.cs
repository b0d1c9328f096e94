using ExcelDataReader;

namespace VarPro.ML.Files.Formats;

/// <summary>One sheet of an .xlsx or .xls workbook.</summary>
internal sealed class ExcelRecords : TypedRecords
{
    private const int MostRows = 1 << 20;

    private readonly IExcelDataReader _reader;
    private int _row;

    /// <param name="file">The workbook.</param>
    /// <param name="sheet">A name or a number from 1. Null takes the visible sheet with the most cells.</param>
    /// <param name="verify">Whether to check the size and checksums, which unpacks the whole file and is needed only once.</param>
    public ExcelRecords(InputFile file, string? sheet, bool verify)
        : base(file, "an Excel workbook")
    {
        if (verify && file.Head(1) is [(byte)'P'])
            Verify(file);
        Stream stream = file.Open();
        try
        {
            _reader = Guarded(() => ExcelReaderFactory.CreateReader(stream));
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
            throw new InvalidDataException("It has more rows than a sheet can.");
        Limits.CheckColumns(Count = _reader.FieldCount);
        return _reader.Read();
    }

    protected override object? Cell(int column) => _reader.GetValue(column);

    private static void Verify(InputFile file)
    {
        using var zip = new Zip(file.Open(), file.Name);
        Limits.CheckUnpacked(
            zip.Entries.Sum(entry => Math.Min(entry.Length, Limits.UnpackedBytes)),
            file.PackedLength,
            Limits.UnpackedBytesInMemory
        );
        Array.ForEach(zip.Entries, entry => zip.Unpack(entry, Stream.Null));
    }

    private (string[], string) GoTo(string? wanted)
    {
        var sheets = new List<(string Name, long Cells)>();
        do sheets.Add((_reader.Name, _reader.VisibleState == "visible" ? (long)_reader.RowCount * _reader.FieldCount : -1));
        while (_reader.NextResult());
        string[] names = [.. sheets.Select(sheet => sheet.Name)];
        int index = wanted is null
            ? sheets.IndexOf(sheets.MaxBy(sheet => sheet.Cells))
            : new NameFinder(names, "sheet").IndexOf(wanted);
        _reader.Reset();
        for (int skipped = 0; skipped < index; skipped++)
            _reader.NextResult();
        return (names, names[index]);
    }
}
