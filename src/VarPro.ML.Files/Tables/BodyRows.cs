using System.Runtime.CompilerServices;

namespace VarPro.ML.Files.Tables;

/// <summary>The data rows of a file: those below the header that are not blank, a remark, a total, or the header again.</summary>
internal sealed class BodyRows(
    RecordSource source,
    TableLayout layout,
    TableOptions settings,
    HashSet<long> totals,
    CancellationToken cancellation
) : IDisposable
{
    private readonly IRecords _records = source.Open();
    private readonly int _width = layout.Names.Length;
    private (long Count, long First) _remarks,
        _headers,
        _short;
    private int _cells;
    private long _rows;

    /// <summary>The current row's number in the file, from 1.</summary>
    public long Row { get; private set; }

    public ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => column < _cells ? Checked(_records[column], Row, column) : "";
    }

    /// <summary>The cell, to be read in a format. A number that the file typed gets a spelling that no decimal comma can misread.</summary>
    public ReadOnlySpan<char> For(ColumnFormat format, int column) =>
        this[column] is var cell
        && format.Kind == ColumnKind.Number
        && cell.IndexOf('.') is > 0 and var point
        && (cell.IndexOfAny('e', 'E') is > 0 and var power ? power : cell.Length) == point + 4
        && _records.IsNumber(column)
            ? string.Concat(cell[..(point + 4)], "0", cell[(point + 4)..])
            : cell;

    public static bool IsBlank(IRecords records)
    {
        for (int column = 0; column < records.Count; column++)
        {
            if (!records[column].IsWhiteSpace())
                return false;
        }
        return true;
    }

    public static ReadOnlySpan<char> Checked(ReadOnlySpan<char> cell, long row, int column) =>
        cell.Length <= Limits.FieldLength ? cell : throw TooLong(row, column);

    /// <summary>The row as one line, if it has exactly one cell for each column and no quotes; else nothing.</summary>
    public ReadOnlySpan<char> PlainLine(out char separator)
    {
        separator = source.Dialect?.Separator ?? default;
        return
            _cells == _width
            && _records is DelimitedRecords { Line: { Length: <= Limits.FieldLength } line }
            && !line.Contains('"')
            && line.Count(separator) == _width - 1
            ? line
            : "";
    }

    public bool MoveNext()
    {
        while (_records.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            Limits.CheckCells(_rows * _width, source.File.PackedLength);
            if (++Row <= layout.RowsBeforeBody)
                continue;
            if (IsBlank(_records) && !(settings.IsForAnswers && Math.Max(1, _records.Count) >= _width))
                continue;
            if (totals.Count > 0 && totals.Contains(Row))
                continue;
            if (_records.Count == 1 && _width > 2 && !settings.IsNew)
            {
                Count(ref _remarks);
            }
            else if (!settings.IsNew && RepeatsHeader())
            {
                Count(ref _headers);
            }
            else
            {
                _rows++;
                _cells = _records.Count;
                CheckWidth();
                return true;
            }
        }
        return false;
    }

    /// <summary>What was skipped or filled in so far.</summary>
    public IEnumerable<Message> Doubts()
    {
        foreach (Message doubt in _records.Doubts)
            yield return doubt;
        if (_remarks.Count > 0)
        {
            yield return Invariant(
                $"{_remarks.Count} row(s) with no separator, the first being row {_remarks.First}, were skipped as remarks."
            );
        }

        if (_headers.Count > 0)
            yield return Invariant($"{_headers.Count} row(s) that repeat the header, the first being row {_headers.First}, were skipped.");
        if (_short.Count > 0)
        {
            yield return Invariant(
                $"{_short.Count} row(s), the first being row {_short.First}, have fewer than {_width} cells, and the absent ones count as missing. "
            ) + "Check that the file is whole.";
        }
    }

    public void Dispose() => _records.Dispose();

    private static VarProException TooLong(long row, int column) =>
        new(
            Invariant($"Cell {column + 1} of row {row} is longer than the limit of {Limits.FieldLength} characters. ")
                + "Look there for a stray quote, or shorten it."
        );

    private bool RepeatsHeader()
    {
        for (int column = 0; column < Math.Min(_width, _records.Count); column++)
        {
            if (layout.Header is not { } header || !CellWords.Clean(_records[column]).SequenceEqual(header[column]))
                return false;
        }
        // A header of numbers could be a row of data too.
        return _records.Count > 0 && layout.Header!.Any(name => name.Any(char.IsLetter));
    }

    private void CheckWidth()
    {
        if (_records.Count < _width && !layout.IsUnnamed(_records.Count))
            Count(ref _short);
        for (int column = _width; column < _records.Count; column++)
        {
            if (!_records[column].IsWhiteSpace())
            {
                throw new VarProException(
                    Invariant($"Row {Row} has {_records.Count} cells, but the table has {_width} columns. ")
                        + "Put quotes around cells that hold the separator, or check " + ReadingHints.Separator + " and "
                        + ReadingHints.SkipRows + "."
                );
            }
        }
    }

    private void Count(ref (long Count, long First) tally) => tally = (tally.Count + 1, tally.Count == 0 ? Row : tally.First);
}
