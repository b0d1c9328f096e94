using Sylvan.Data.Csv;
using static System.FormattableString;

namespace VarPro.ML.Cli.Files;

/// <summary>CSV and its relatives.</summary>
internal sealed class DelimitedRecords : IRecords
{
    private readonly PlainLines _text;
    private readonly CsvDataReaderOptions _options;
    private CsvDataReader? _csv;
    private long _row;

    public DelimitedRecords(InputFile file, TextDialect dialect)
    {
        _text = new PlainLines(new StreamReader(file.Open(), dialect.Encoding, detectEncodingFromByteOrderMarks: false, 1 << 16));
        _options = new CsvDataReaderOptions
        {
            HasHeaders = false,
            Delimiter = dialect.Separator,
            CsvStyle = CsvStyle.Lax,
            Comment = '\0',
            BufferSize = 1 << 17,
            MaxBufferSize = Limits.RowLength,
        };
    }

    public int Count { get; private set; }

    /// <summary>The current row as it was written.</summary>
    public ReadOnlySpan<char> Line => _csv!.GetRawRecordSpan().TrimEnd("\r\n");

    public ReadOnlySpan<char> this[int column] => _csv!.GetFieldSpan(column);

    public bool Read()
    {
        _row++;
        try
        {
            if (!(_csv ??= CsvDataReader.Create(_text, _options)).Read())
                return false;
        }
        catch (CsvRecordTooLargeException error)
        {
            throw new VarProException(
                Invariant(
                    $"Row {_row} is longer than the limit of {Limits.RowLength} characters. Look there for a quote that is never closed."
                ),
                error
            );
        }
        catch (CsvFormatException error)
        {
            throw new VarProException(Invariant($"Row {_row} is not valid CSV. Look there for a stray quote."), error);
        }
        Limits.CheckColumns(Count = _csv.RowFieldCount);
        if (Line.Contains('\n') && Line.Count('"') % 2 == 1)
        {
            throw new VarProException(
                Invariant(
                    $"Row {_row} opens a quote that is never closed, which would swallow the rows after it. Close or remove the quote."
                )
            );
        }

        return true;
    }

    public void Dispose()
    {
        _csv?.Dispose();
        _text.Dispose();
    }

    /// <summary>Drops byte-order marks and end-of-file marks, and turns lone carriage returns into line feeds.</summary>
    private sealed class PlainLines(StreamReader reader) : TextReader
    {
        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            int count = reader.ReadBlock(buffer);
            Span<char> text = buffer[..count];
            for (int at = 0, next; (next = text[at..].IndexOf('\r')) >= 0; at++)
            {
                at += next;
                if ((at + 1 < count ? text[at + 1] : reader.Peek()) != '\n')
                    text[at] = '\n';
            }
            if (text.IndexOfAny('\uFEFF', '\u001A', '\0') < 0)
                return count;
            int kept = 0;
            foreach (char letter in text)
            {
                if (letter == '\0')
                {
                    throw new VarProException(
                        "The file holds a zero byte, so it is damaged or in another encoding. Save it again, or name the encoding with --encoding."
                    );
                }

                if (letter is not ('\uFEFF' or '\u001A'))
                    text[kept++] = letter;
            }
            // The parser takes a short read for the end of the file.
            while (kept < count && reader.Read() is >= 0 and var letter)
                text[kept++] = letter == '\r' && reader.Peek() != '\n' ? '\n' : (char)letter;
            return kept;
        }

        protected override void Dispose(bool disposing)
        {
            reader.Dispose();
            base.Dispose(disposing);
        }
    }
}
