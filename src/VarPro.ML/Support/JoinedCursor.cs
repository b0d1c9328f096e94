using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Support;

/// <summary>The rows of one view and then those of another, which has the wanted columns under the same names.</summary>
internal sealed class JoinedCursor(IDataView first, IDataView second, DataViewSchema.Column[] columns) : DataViewRowCursor
{
    private DataViewRowCursor _current = first.GetRowCursor(columns);
    private long _position = -1;

    /// <summary>The rows of the first view; null until they have all been read.</summary>
    public long? FirstRows { get; private set; }

    public override long Position => _position;

    public override long Batch => 0;

    public override DataViewSchema Schema => first.Schema;

    public override bool MoveNext()
    {
        _position++;
        if (_current.MoveNext())
            return true;
        if (FirstRows is not null)
            return false;
        _current.Dispose();
        FirstRows = _position;
        _current = second.GetRowCursor(columns.Select(column => second.Schema[column.Name]));
        return _current.MoveNext();
    }

    public override bool IsColumnActive(DataViewSchema.Column column) => Array.Exists(columns, added => added.Index == column.Index);

    public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new((ulong)_position, 0);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        ValueGetter<TValue> ofFirst = _current.GetGetter<TValue>(column);
        ValueGetter<TValue>? ofSecond = null;
        return (ref TValue value) =>
            (FirstRows is null ? ofFirst : ofSecond ??= _current.GetGetter<TValue>(second.Schema[column.Name]))(ref value);
    }

    protected override void Dispose(bool disposing)
    {
        _current.Dispose();
        base.Dispose(disposing);
    }
}
