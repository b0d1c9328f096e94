using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Files.Tables;

/// <summary>Walks a table's rows, from memory if it was kept and else from the file.</summary>
internal sealed class TableCursor(TableView view) : DataViewRowCursor
{
    private readonly Table _table = view.Table;
    private readonly BodyRows? _file = view.Table.Store is null ? view.Table.OpenRows() : null;
    private ArraySegment<double> _stored;
    private long _next;
    private long _position = -1;

    public override long Position => _position;

    public override long Batch => 0;

    public override DataViewSchema Schema => view.Schema;

    public override bool IsColumnActive(DataViewSchema.Column column) => true;

    public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new DataViewRowId((ulong)_position, 0);

    public override bool MoveNext()
    {
        while (_file?.MoveNext() ?? _next < _table.Rows)
        {
            if (_file is null)
                _stored = _table.Store![(int)_next];
            _next++;
            if (view.Rows?.Contains(_next - 1) != false && (view.RequiredColumn is not { } required || !TextOf(required).IsEmpty))
            {
                _position++;
                return true;
            }
        }
        _position = -1;
        return false;
    }

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        int[] sources = view[column].Sources;
        if (sources is not [var source, ..])
            return (ref TValue value) => value = float.NaN is TValue missing ? missing : default!;
        Delegate getter = column.Type switch
        {
            _ when view[column].SparseIndices is { } indices => SparseGetter(source, indices),
            VectorDataViewType when typeof(TValue) == typeof(VBuffer<float>) => Getter(() =>
                new VBuffer<float>(sources.Length, Array.ConvertAll(sources, slot => (float)NumberOf(slot)))
            ),
            VectorDataViewType => Getter(() => new VBuffer<double>(sources.Length, Array.ConvertAll(sources, NumberOf))),
            BooleanDataViewType => Getter(() => NumberOf(source) > 0),
            DateTimeDataViewType => Getter(() => WrittenDate.Of(NumberOf(source))),
            TextDataViewType => TextGetter(source, view.Spelling?.Profiles[view.Spelling.Finder.IndexOf(column.Name)]),
            _ when column.Type == NumberDataViewType.Single => (ValueGetter<float>)((ref float value) => value = (float)NumberOf(source)),
            _ => (ValueGetter<double>)((ref double value) => value = NumberOf(source)),
        };
        return getter as ValueGetter<TValue>
            ?? throw new InvalidOperationException($"'{column.Name}' is {column.Type}, not {typeof(TValue)}.");
    }

    protected override void Dispose(bool disposing)
    {
        _file?.Dispose();
        base.Dispose(disposing);
    }

    private static ValueGetter<T> Getter<T>(Func<T> read) => (ref T value) => value = read();

    private ValueGetter<ReadOnlyMemory<char>> TextGetter(int column, ColumnProfile? spelling) =>
        (ref ReadOnlyMemory<char> value) => value = TextOf(column, spelling);

    private ValueGetter<VBuffer<float>> SparseGetter(int column, int[] indices)
    {
        var pairs = new List<(int Index, float Value)>();
        return (ref VBuffer<float> vector) =>
        {
            SparseCell.Parse(TextOf(column).Span, pairs);
            VBufferEditor<float> editor = VBufferEditor.Create(
                ref vector,
                indices.Length,
                Math.Min(pairs.Count, indices.Length),
                requireIndicesOnDense: true
            );
            int count = 0;
            foreach ((int index, float value) in pairs)
            {
                if (Array.BinarySearch(indices, index) is not (>= 0 and var slot))
                    continue;
                editor.Indices[count] = slot;
                editor.Values[count++] = value;
            }
            vector = editor.CommitTruncated(count);
        };
    }

    private double NumberOf(int column) =>
        _file is null
            ? _stored.Array![_stored.Offset + column]
            : _table.Formats[column].ValueOf(_file.For(_table.Formats[column], column), _table.Words);

    /// <summary>Any column as categories: equal numbers give equal text, however they were spelled.</summary>
    private ReadOnlyMemory<char> TextOf(int column, ColumnProfile? spelling = null)
    {
        ColumnKind kind = _table.Formats[column].Kind;
        if (_table.Formats[column].IsKeptAsText)
        {
            return (
                _file is null ? _table.Store!.TextOf(_stored[column])
                : CellWords.Clean(_file[column]) is var text && _table.Words.IsMissing(text) ? ""
                : text.ToString()
            ).AsMemory();
        }

        double number = NumberOf(column);
        string? word =
            kind == ColumnKind.Boolean && number is 0 or 1 ? (spelling ?? _table.Profiles[column]).TruthWords[(int)number] : null;
        return (word ?? (double.IsNaN(number) ? "" : (number + 0.0).ToString(CultureInfo.InvariantCulture))).AsMemory();
    }
}
