using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.ExceptionServices;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Files.Formats;

/// <summary>A file from ML.NET's SaveAsText, read by ML.NET's own TextLoader. A vector is a column for each slot.</summary>
internal sealed class MLNetRecords : TypedRecords
{
    private static readonly MethodInfo CellsMethod = typeof(MLNetRecords).GetMethod(
        nameof(CellsOf),
        BindingFlags.NonPublic | BindingFlags.Instance
    )!;

    private readonly ConcurrentQueue<string> _badValues = [];
    private readonly List<string> _names = [];
    private readonly List<Action> _readColumns = [];
    private readonly List<Func<object?>> _cells = [];
    private readonly DataViewRowCursor _cursor;
    private long _row;

    public MLNetRecords(InputFile file, TextHead head)
        : base(file, "ML.NET's text")
    {
        var ml = new MLContext(0);
        ml.Log += (_, entry) =>
        {
            if (_badValues.IsEmpty && entry.RawMessage.Contains("Bad value", StringComparison.Ordinal))
                _badValues.Enqueue(DisplayText.Excerpt(entry.RawMessage.Trim(), 120));
        };
        var source = new MLNetLines(file, head);
        IDataView data = Guarded(() => Unwrapped(() => ml.Data.CreateTextLoader(new TextLoader.Options(), source).Load(source)));
        Limits.CheckColumns(data.Schema.Sum(column => (long)Math.Max(1, (column.Type as VectorDataViewType)?.Size ?? 1)));
        _cursor = Guarded(() => data.GetRowCursor(data.Schema));
        foreach (DataViewSchema.Column column in data.Schema)
            Add(column);
        Count = _names.Count;
    }

    public Declared Declared { get; } = new() { MarksMissing = true };

    public override IEnumerable<Message> Doubts =>
        [
            .. Declared.Unread.Select(column => $"Not read, being a vector of no fixed length: '{_names[column]}'."),
            .. _badValues.Take(1).Select(first => $"ML.NET could not read some cells, which count as missing. The first: {first}."),
        ];

    public static bool Starts(TextHead head) => head.Text.StartsWith("#@ TextLoader{", StringComparison.Ordinal);

    public override void Dispose() => _cursor.Dispose();

    protected override bool MoveNext() =>
        _row++ == 0
        || Unwrapped(() =>
        {
            if (!_cursor.MoveNext())
                return false;
            _readColumns.ForEach(read => read());
            return true;
        });

    protected override object? Cell(int column) => _row == 1 ? _names[column] : _cells[column]();

    /// <summary>The loader wraps what our reading of the lines throws.</summary>
    private static T Unwrapped<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error.GetBaseException() is VarProException or System.Text.DecoderFallbackException)
        {
            ExceptionDispatchInfo.Throw(error.GetBaseException());
            throw;
        }
    }

    private static object? Plain(object? value, bool isKey) =>
        value switch
        {
            _ when isKey => Convert.ToUInt64(value, null) is > 0 and var key ? key - 1 : null,
            bool truth => truth ? 1 : 0,
            DateTime { Ticks: 0 } or DateTimeOffset { UtcTicks: 0 } => null,
            _ => value,
        };

    private void Add(DataViewSchema.Column column)
    {
        var vector = column.Type as VectorDataViewType;
        DataViewType item = vector?.ItemType ?? column.Type;
        int[] places = [.. Enumerable.Range(_names.Count, Math.Max(1, vector?.Size ?? 1))];
        if (vector is not { Size: > 0 })
        {
            _names.Add(column.Name);
        }
        else
        {
            VBuffer<ReadOnlyMemory<char>> slots = new(vector.Size, 0, null, null);
            if (column.HasSlotNames())
                column.GetSlotNames(ref slots);
            _names.AddRange(
                slots.DenseValues().Select((name, slot) => name.IsEmpty ? Invariant($"{column.Name}[{slot}]") : name.ToString())
            );
            Declared.Vectors[column.Name] = places;
        }
        if (vector is { Size: 0 })
        {
            Declared.Unread.Add(places[0]);
            _cells.Add(() => null);
            return;
        }
        ColumnKind kind =
            item is NumberDataViewType or BooleanDataViewType ? ColumnKind.Number
            : item is DateTimeDataViewType or DateTimeOffsetDataViewType or TimeSpanDataViewType ? ColumnKind.Date
            : ColumnKind.Text;
        Array.ForEach(places, place => Declared.Kinds[place] = kind);
        _cells.AddRange(
            (IEnumerable<Func<object?>>)CellsMethod.MakeGenericMethod(item.RawType).Invoke(this, [column, item is KeyDataViewType])!
        );
    }

    private IEnumerable<Func<object?>> CellsOf<T>(DataViewSchema.Column column, bool isKey)
    {
        if (column.Type is not VectorDataViewType { Size: var size })
        {
            ValueGetter<T> readOne = _cursor.GetGetter<T>(column);
            T value = default!;
            _readColumns.Add(() => readOne(ref value));
            return [() => Plain(value, isKey)];
        }
        ValueGetter<VBuffer<T>> read = _cursor.GetGetter<VBuffer<T>>(column);
        VBuffer<T> vector = default;
        _readColumns.Add(() => read(ref vector));
        return Enumerable.Range(0, size).Select(slot => (Func<object?>)(() => Plain(vector.GetItemOrDefault(slot), isKey)));
    }
}
