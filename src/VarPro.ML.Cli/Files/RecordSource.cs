namespace VarPro.ML.Cli.Files;

/// <summary>A file with its dialect or sheet settled, ready to give its rows again and again.</summary>
internal sealed class RecordSource
{
    private readonly string? _sheet;

    public RecordSource(InputFile file, FileSettings settings, List<string> notes)
    {
        File = file;
        if (settings.Sheet is not null && file.Format != FileFormat.Excel)
            throw new VarProException($"--sheet names '{settings.Sheet}', but '{file.Name}' is not an Excel workbook. Leave the flag out.");
        if (file.Format == FileFormat.Excel)
        {
            _sheet = ChooseSheet(settings.Sheet, notes);
        }
        else if (file.Format == FileFormat.Delimited)
        {
            Dialect = TextDialect.Guess(file, settings);
            if (settings.Separator is null && Dialect.Separator != ',')
                notes.Add($"The separator was taken to be a {TextDialect.NameOf(Dialect.Separator)}. Override with --separator.");
            if (settings.Encoding is null && !Dialect.HasByteOrderMark && !Dialect.IsUtf8)
                notes.Add($"The encoding was taken to be {Dialect.Encoding.WebName}. Override with --encoding.");
        }
    }

    public InputFile File { get; }

    /// <summary>Null unless the file is delimited text.</summary>
    public TextDialect? Dialect { get; }

    public IRecords Open() => Dialect is not null ? new DelimitedRecords(File, Dialect) : OpenBinary();

    // A method of its own, so that reading text does not load the other formats' libraries.
    private TypedRecords OpenBinary() => File.Format == FileFormat.Excel ? new ExcelRecords(File, _sheet, verify: false) : new ParquetRecords(File);

    private string ChooseSheet(string? wanted, List<string> notes)
    {
        using var workbook = new ExcelRecords(File, wanted, verify: true);
        if (wanted is null && workbook.SheetNames.Length > 1)
        {
            notes.Add(
                $"The largest sheet, '{workbook.Sheet}', was read; the workbook has {DisplayText.List(workbook.SheetNames)}. "
                    + "Override with --sheet."
            );
        }

        return workbook.Sheet;
    }
}
