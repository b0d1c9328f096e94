using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>
/// Rows of a vector of float or double. Well-filled rows are stored whole and the others as entries. That follows the values
/// and never the caller's buffers, so dense and sparse input cost the same and give the same result.
/// </summary>
internal sealed class VectorBlock<T>(string name, int width, Func<DataViewRow, ValueGetter<VBuffer<T>>> open) : NumberBlock
    where T : unmanaged
{
    private const int NarrowestSparse = 256;

    // A tile holds some whole rows slot by slot, so that gathering a slot uses all of each cache line.
    private readonly int _tileRows = Math.Max(16, 4096 / width);
    private readonly List<int> _denseRows = [];
    private readonly Spool<T> _tiles = new();
    private readonly SparseEntries<T> _entries = new();
    private ValueGetter<VBuffer<T>> _read = (ref VBuffer<T> _) => { };
    private VBuffer<T> _vector;
    private int[] _filledSlots = [];

    public override bool MayBeSparse => width >= NarrowestSparse;

    public override int[] FilledSlots => _filledSlots;

    public override void Open(DataViewRow row) => _read = open(row);

    [MethodImpl(Jit.Hot)]
    public override int ReadRow()
    {
        _read(ref _vector);
        if (_vector.Length != width)
            throw WrongWidth();
        ReadOnlySpan<T> values = _vector.GetValues();
        ReadOnlySpan<int> slots = _vector.GetIndices();
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        int filled = MayBeSparse ? values.Length - Zeros(bytes) : width;
        if (4L * filled < width)
        {
            for (int i = 0; bytes[(i * Unsafe.SizeOf<T>())..].IndexOfAnyExcept((byte)0) is >= 0 and var skipped; i++)
            {
                i += skipped / Unsafe.SizeOf<T>();
                _entries.Add(slots.IsEmpty ? i : slots[i], Rows, values[i]);
            }
            Rows++;
            return 3 * filled;
        }

        int place = _denseRows.Count % _tileRows;
        if (place == 0)
            _tiles.Add(checked(width * _tileRows));
        Span<T> cells = Tile(_denseRows.Count / _tileRows);
        for (int slot = 0; slot < width && values.Length < width; slot++)
            cells[slot * _tileRows + place] = default;
        for (int i = 0; i < values.Length; i++)
            cells[(slots.IsEmpty ? i : slots[i]) * _tileRows + place] = values[i];
        _denseRows.Add(Rows++);
        return width;
    }

    public override void Seal()
    {
        _entries.Seal();
        _filledSlots =
            !MayBeSparse ? Indices.Upto(width)
            : _denseRows.Count == 0 ? [.. _entries.Slots.Order()]
            : Array.FindAll(Indices.Upto(width), slot => _entries.Of(slot).Length > 0 || IsFilledInAWholeRow(slot));
    }

    public override void Clear()
    {
        base.Clear();
        _denseRows.Clear();
        _tiles.Clear();
        _entries.Clear();
    }

    public override void Dispose()
    {
        _tiles.Dispose();
        _entries.Dispose();
    }

    [MethodImpl(Jit.Hot)]
    public override void Gather(int slot, Span<double> values)
    {
        ReadOnlySpan<int> denseRows = CollectionsMarshal.AsSpan(_denseRows);
        if (denseRows.Length < Rows)
            values[..Rows].Clear();
        for (int first = 0, tile = 0; first < denseRows.Length; first += _tileRows, tile++)
        {
            ReadOnlySpan<T> cells = Tile(tile).Slice(slot * _tileRows, Math.Min(_tileRows, denseRows.Length - first));
            for (int place = 0; place < cells.Length; place++)
                values[denseRows[first + place]] = Reals.ToDouble(cells[place]);
        }
        foreach (SparseEntries<T>.Entry entry in _entries.Of(slot))
            values[entry.Row] = Reals.ToDouble(entry.Value);
    }

    [MethodImpl(Jit.Hot)]
    public override int GatherFilled(int slot, Span<int> rows, Span<double> values)
    {
        if (4 * _denseRows.Count > Rows)
            return base.GatherFilled(slot, rows, values);
        int count = 0;
        for (int i = 0; i < _denseRows.Count; i++)
        {
            if (InWholeRow(i, slot) is var value && value != 0)
                (rows[count], values[count++]) = (_denseRows[i], value);
        }
        bool mixed = count > 0;
        foreach (SparseEntries<T>.Entry entry in _entries.Of(slot))
        {
            if (Reals.ToDouble(entry.Value) is var value && value != 0)
                (rows[count], values[count++]) = (entry.Row, value);
        }
        if (mixed)
            rows[..count].Sort(values[..count]);
        return count;
    }

    private static int Zeros(ReadOnlySpan<byte> bytes) =>
        Unsafe.SizeOf<T>() == sizeof(int) ? MemoryMarshal.Cast<byte, int>(bytes).Count(0) : MemoryMarshal.Cast<byte, long>(bytes).Count(0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> Tile(int tile) => _tiles.All.Slice(tile * width * _tileRows, width * _tileRows);

    private double InWholeRow(int index, int slot) => Reals.ToDouble(Tile(index / _tileRows)[slot * _tileRows + index % _tileRows]);

    private bool IsFilledInAWholeRow(int slot) => Enumerable.Range(0, _denseRows.Count).Any(index => InWholeRow(index, slot) != 0);

    private VarProException WrongWidth() =>
        new(
            Invariant($"A row of '{name}' has {_vector.Length} values, but the column is declared with {width}. Give every row that many.")
        );
}
