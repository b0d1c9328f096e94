using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Support;

/// <summary>
/// Some rows of stored columns, as a view. Unlike the user's own, it gives the same rows in the same order at every pass.
/// </summary>
internal sealed class StoredRows : IDataView
{
    private readonly StoredColumn[] _columns;
    private readonly int[] _rows;

    public StoredRows(StoredColumn[] columns, int rows)
        : this(columns, Indices.Upto(rows)) { }

    private StoredRows(StoredColumn[] columns, int[] rows)
    {
        (_columns, _rows) = (columns, rows);
        var schema = new DataViewSchema.Builder();
        schema.AddColumns(columns.Select(stored => stored.Column));
        Schema = schema.ToSchema();
    }

    public DataViewSchema Schema { get; }

    public int Count => _rows.Length;

    public bool CanShuffle => true;

    /// <summary>One row that tells nothing: zeros, or the first key.</summary>
    public static StoredRows Blank(params DataViewSchema.Column[] like)
    {
        StoredColumn[] columns = StoredColumn.For(like);
        Array.ForEach(columns, column => column.AddBlank());
        return new StoredRows(columns, rows: 1);
    }

    /// <summary>Reads a view once: some of its columns, or all.</summary>
    public static StoredRows Of(IDataView view, Func<DataViewSchema.Column, bool>? isWanted = null)
    {
        StoredColumn[] columns = StoredColumn.For(view.Schema.Where(isWanted ?? (_ => true)));
        using DataViewRowCursor cursor = view.GetRowCursor(columns.Select(stored => stored.Column));
        Action[] readers = Array.ConvertAll(columns, column => column.Open(cursor));
        int rows = 0;
        for (; cursor.MoveNext(); rows++)
            Array.ForEach(readers, read => read());
        return new StoredRows(columns, rows);
    }

    public StoredRows Among(int[] rows) => new(_columns, Array.ConvertAll(rows, row => _rows[row]));

    public long? GetRowCount() => _rows.Length;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column>? columnsNeeded, Random? rand = null) =>
        new Cursor(this, rand is null ? Indices.Upto(Count) : new Rng(rand.Next(), RandomStream.RowSample).Permutation(Count));

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column>? columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded, rand)];

    private sealed class Cursor(StoredRows view, int[] order) : DataViewRowCursor
    {
        private int _next;

        public override long Position => _next <= order.Length ? _next - 1 : -1;

        public override long Batch => 0;

        public override DataViewSchema Schema => view.Schema;

        public override bool MoveNext() => ++_next <= order.Length;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new((ulong)order[_next - 1], 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            view._columns[column.Index].Getter(() => view._rows[order[_next - 1]]) as ValueGetter<TValue>
                ?? throw new InvalidOperationException($"The column '{column.Name}' is {column.Type}, and not {typeof(TValue)}.");
    }
}
