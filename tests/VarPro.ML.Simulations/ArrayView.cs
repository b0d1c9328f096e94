using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Simulations;

/// <summary>An IDataView over arrays, built column by column.</summary>
public sealed class ArrayView(int rows) : IDataView
{
    private readonly List<DataViewSchema.DetachedColumn> _columns = [];
    private readonly List<Func<Func<int>, Delegate>> _getters = [];
    private DataViewSchema? _schema;

    public bool CanShuffle => false;

    public DataViewSchema Schema
    {
        get
        {
            if (_schema is null)
            {
                var builder = new DataViewSchema.Builder();
                builder.AddColumns(_columns);
                Interlocked.CompareExchange(ref _schema, builder.ToSchema(), null);
            }
            return _schema;
        }
    }

    public ArrayView With(string name, Array values) =>
        values switch
        {
            float[] singles => With(name, NumberDataViewType.Single, row => singles[row]),
            double[] doubles => With(name, NumberDataViewType.Double, row => doubles[row]),
            int[] integers => With(name, NumberDataViewType.Int32, row => integers[row]),
            bool[] booleans => With(name, BooleanDataViewType.Instance, row => booleans[row]),
            DateTime[] dates => With(name, DateTimeDataViewType.Instance, row => dates[row]),
            _ => With(name, TextDataViewType.Instance, row => ((string?[])values)[row].AsMemory()),
        };

    public ArrayView With<T>(string name, DataViewType type, Func<int, T> valueOfRow) =>
        Add(name, type, null, position => (ValueGetter<T>)((ref T value) => value = valueOfRow(position())));

    public ArrayView WithVector(string name, int width, Func<int, VBuffer<float>> valueOfRow, string[]? slotNames = null)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        if (slotNames is not null)
        {
            annotations.Add(
                "SlotNames",
                new VectorDataViewType(TextDataViewType.Instance, width),
                (ref VBuffer<ReadOnlyMemory<char>> names) => names = new(width, Array.ConvertAll(slotNames, slot => slot.AsMemory()))
            );
        }
        return Add(name, new VectorDataViewType(NumberDataViewType.Single, width), annotations.ToAnnotations(), position =>
            (ValueGetter<VBuffer<float>>)((ref VBuffer<float> value) => valueOfRow(position()).CopyTo(ref value))
        );
    }

    public long? GetRowCount() => rows;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) => new Cursor(this, rows);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [new Cursor(this, rows)];

    private ArrayView Add(string name, DataViewType type, DataViewSchema.Annotations? annotations, Func<Func<int>, Delegate> getter)
    {
        _columns.Add(new DataViewSchema.DetachedColumn(name, type, annotations));
        _getters.Add(getter);
        _schema = null;
        return this;
    }

    private sealed class Cursor(ArrayView view, int rows) : DataViewRowCursor
    {
        private int _row = -1;

        public override long Position => _row < rows ? _row : -1;

        public override long Batch => 0;

        public override DataViewSchema Schema { get; } = view.Schema;

        public override bool MoveNext() => ++_row < rows;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            (ValueGetter<TValue>)view._getters[column.Index](() => _row);

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new DataViewRowId((ulong)_row, 0);
    }
}
