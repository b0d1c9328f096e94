using System.Globalization;
using VarPro.ML.Cli.Cells;
using static System.FormattableString;

namespace VarPro.ML.Cli.Files.Formats;

/// <summary>The rows under ML.NET's own header. A row may end sparsely: the number of cells left, and then index:value pairs.</summary>
internal sealed class MLNetRecords(InputFile file, MLNetHeader header) : IRecords
{
    private readonly DelimitedRecords _records = new(file, header.Dialect);
    private string[] _cells = [];
    private long _row;
    private bool _isPending;

    public int Count => _cells.Length;

    public IEnumerable<string> Doubts => _records.Doubts;

    public ReadOnlySpan<char> this[int column] => _cells[column];

    public bool Read()
    {
        if (_row == 0)
            return ReadNames();
        if (!_isPending && !Next())
            return false;
        _isPending = false;
        _cells = Cells(column => header.Declared.Kinds.GetValueOrDefault(column) == ColumnKind.Text ? "" : "0");
        return true;
    }

    public void Dispose() => _records.Dispose();

    private bool Next()
    {
        _row++;
        return _records.Read();
    }

    private bool ReadNames()
    {
        do _isPending = Next();
        while (_isPending && _records.Line.StartsWith("#@"));
        string[] written = header.HasNameRow && _isPending ? Cells(_ => "") : [];
        _isPending &= !header.HasNameRow;
        _cells = [.. header.Names.Select((name, column) => written.ElementAtOrDefault(column) is { Length: > 0 } own ? own : name)];
        return true;
    }

    private string[] Cells(Func<int, string> absent)
    {
        string[] cells = [.. Enumerable.Range(0, _records.Count).Select(column => _records[column].ToString())];
        int width = header.Names.Length;
        int pairs = cells.Length;
        while (pairs > 0 && IndexOf(cells[pairs - 1]) is not null)
            pairs--;
        int start = pairs - 1;
        if (pairs == cells.Length || start < 0 || start >= width || cells[start] != Invariant($"{width - start}"))
            return cells;

        string[] whole = [.. cells[..start], .. Enumerable.Range(start, width - start).Select(absent)];
        foreach (string pair in cells[pairs..])
        {
            if (IndexOf(pair)!.Value is var index && index >= width - start)
            {
                throw new VarProException(
                    Invariant(
                        $"Row {_row} has '{DisplayText.Excerpt(pair, 40)}', which is past its {width - start} sparse cells. Correct it."
                    )
                );
            }

            string value = pair[(pair.IndexOf(':', StringComparison.Ordinal) + 1)..];
            whole[start + index] = value is ['"', .. var inside, '"'] ? inside.Replace("\"\"", "\"", StringComparison.Ordinal) : value;
        }
        return whole;
    }

    private static int? IndexOf(string pair) =>
        pair.IndexOf(':', StringComparison.Ordinal) is > 0 and var colon
        && int.TryParse(pair.AsSpan(0, colon), NumberStyles.None, CultureInfo.InvariantCulture, out int index)
            ? index
            : null;
}
