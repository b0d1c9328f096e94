using Sylvan.Data.Csv;

namespace VarPro.ML.Files.Formats;

/// <summary>CSV and its relatives.</summary>
internal sealed class DelimitedRecords : IRecords
{
    // PlainLines drops this letter, so as the quote it turns quoting off.
    private const char NoQuote = '\u001A';
    private const int RowsForShape = 20;

    private readonly TextReader _text;
    private readonly TextDialect _dialect;
    private readonly CsvDataReaderOptions _options;
    private readonly List<bool> _isNumber = [];
    private CsvDataReader? _csv;
    private long _row;
    private long _line;
    private (long Count, long First) _tall;

    public DelimitedRecords(InputFile file, TextDialect dialect)
    {
        var lines = new PlainLines(file, dialect.Encoding);
        _text = dialect.IsAligned ? new SingleBlanks(lines, dialect.Quoting) : lines;
        _dialect = dialect;
        _options = new CsvDataReaderOptions
        {
            HasHeaders = false,
            Delimiter = dialect.Separator,
            Quote = dialect.Quoting ? '"' : NoQuote,
            Escape = dialect.Quoting ? '"' : NoQuote,
            CsvStyle = CsvStyle.Lax,
            Comment = '\0',
            BufferSize = 1 << 17,
            MaxBufferSize = Limits.RowLength,
        };
    }

    public int Count { get; private set; }

    /// <summary>The current row as it was written.</summary>
    public ReadOnlySpan<char> Line => _csv!.GetRawRecordSpan().TrimEnd("\r\n");

    public IEnumerable<Message> Doubts => _tall.Count == 0 ? [] : [TallRows + " If those lines are rows, " + ReadingHints.NoQuoting + "."];

    private string TallRows => Invariant($"{_tall.Count} row(s), the first on line {_tall.First}, have a quoted cell of several lines.");

    public ReadOnlySpan<char> this[int column] =>
        _csv!.GetFieldSpan(column) is var cell && _dialect.HasStrayQuotes && cell is ['"', .. var inside, '"'] ? inside : cell;

    public bool IsNumber(int column) => false;

    public bool Read()
    {
        _row++;
        _line++;
        try
        {
            if (!(_csv ??= CsvDataReader.Create(_text, _options)).Read())
                return false;
        }
        catch (CsvRecordTooLargeException)
        {
            string problem = Invariant($"Row {_row} is longer than the limit of {Limits.RowLength} characters");
            throw Stray(problem, "Look there for a quote that is never closed");
        }
        catch (CsvFormatException)
        {
            throw Stray(Invariant($"Row {_row} is not valid CSV"), "Look there for a stray quote");
        }
        Limits.CheckColumns(Count = _csv.RowFieldCount);
        if (Line.Count('\n') is > 0 and var more)
            CheckTallRow(more);
        else if (_row <= RowsForShape && Count >= _isNumber.Count)
            NoteShape();
        return true;
    }

    public void Dispose()
    {
        _csv?.Dispose();
        _text.Dispose();
    }

    private static VarProException Stray(string problem, string mend) =>
        new($"{problem}. {mend}, or " + ReadingHints.NoQuoting + ".", new StrayQuoteException(problem));

    private void NoteShape()
    {
        _isNumber.Clear();
        for (int column = 0; column < Count; column++)
            _isNumber.Add(StrayQuotes.IsNumber(this[column]));
    }

    private void CheckTallRow(int moreLines)
    {
        if (StrayQuotes.SwallowRows(Line, _dialect.Separator, _isNumber))
        {
            string problem = Invariant($"Line {_line} opens a quote that swallows the rows down to line {_line + moreLines}");
            throw Stray(problem, "Close or remove the quote");
        }

        _tall = (_tall.Count + 1, _tall.Count == 0 ? _line : _tall.First);
        _line += moreLines;
    }
}
