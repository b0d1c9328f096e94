namespace VarPro.ML.Files.Sources;

/// <summary>A file with its format settled, ready to give its rows again and again.</summary>
internal sealed class RecordSource
{
    private readonly Func<IRecords> _open;

    public RecordSource(InputFile file, TableOptions settings, List<Message> notes)
    {
        File = file;
        notes.AddRange(file.Notes);
        if (settings.Sheet is not null && file.Format != FileFormat.Excel)
        {
            throw new VarProException(
                ReadingHints.Sheet + $" names '{settings.Sheet}', but '{file.Name}' is not an Excel workbook. Leave it out."
            );
        }

        // Methods of their own, so that reading text does not load the other formats' libraries.
        (_open, Declared) = file.Format switch
        {
            FileFormat.Excel => (Workbook(settings.Sheet, notes), null),
            FileFormat.Parquet => Parquet(settings, notes),
            _ => Text(settings, notes),
        };
    }

    public InputFile File { get; }

    /// <summary>Null unless the file is plain delimited text.</summary>
    public TextDialect? Dialect { get; private set; }

    /// <summary>Null unless the format describes its own columns.</summary>
    public Declared? Declared { get; }

    public IRecords Open() => _open();

    private (Func<IRecords>, Declared?) Text(TableOptions settings, List<Message> notes)
    {
        var head = TextHead.Read(File, settings);
        if (settings.Encoding is null && !head.HasByteOrderMark && !head.IsUtf8)
            notes.Add($"The encoding was taken to be {head.Encoding.WebName}. " + ReadingHints.Encoding.Override);
        if (ArffHeader.Starts(head) && ArffHeader.Read(File, head) is var arff)
            return (() => new ArffRecords(File, head, arff), arff.Declared);
        if (MLNetRecords.Starts(head))
            return SavedByMLNet(head);
        if (JsonRecords.Starts(head))
            return JsonRecords.Survey(File, head, settings.ExpectedNames, notes);
        if (head.Text.AsSpan().TrimStart() is ['{' or '[', '"' or '{' or '[' or '\r' or '\n', ..] or ['<', '?' or '!', ..])
        {
            throw new VarProException(
                $"'{File.Name}' looks like XML, a web page, or JSON that is no list of records. Save it as CSV or Parquet."
            );
        }

        if (settings.Separator is null or ' ' && LibSvmRecords.Starts(head))
            return LibSvmRecords.Survey(File, head, notes);

        TextDialect dialect = Dialect = TextDialect.Guess(File, head, settings);
        if (settings.Separator is null && dialect.Separator is not (',' or '\u001F'))
        {
            notes.Add(
                $"The separator was taken to be {(dialect.IsAligned ? "any run of spaces" : "a " + TextDialect.NameOf(dialect.Separator))}. " + ReadingHints.Separator.Override
            );
        }

        return (() => new DelimitedRecords(File, dialect), null);
    }

    private (Func<IRecords>, Declared?) SavedByMLNet(TextHead head)
    {
        using var records = new MLNetRecords(File, head);
        return (() => new MLNetRecords(File, head), records.Declared);
    }

    private (Func<IRecords>, Declared?) Parquet(TableOptions settings, List<Message> notes)
    {
        var layout = new ParquetLayout(File, settings.UnreadColumns, notes);
        return (() => new ParquetRecords(File, layout), layout.Declared);
    }

    private Func<IRecords> Workbook(string? wanted, List<Message> notes)
    {
        using var workbook = new ExcelRecords(File, wanted, verify: true);
        string sheet = workbook.Sheet;
        if (wanted is null && workbook.SheetNames.Length > 1)
        {
            notes.Add(
                $"The largest sheet, '{sheet}', was read; the workbook has {DisplayText.List(workbook.SheetNames)}. "
                    + ReadingHints.Sheet.Override
            );
        }

        return () => new ExcelRecords(File, sheet, verify: false);
    }
}
