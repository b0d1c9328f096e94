using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Running;
using static System.FormattableString;

namespace VarPro.ML.Reading;

/// <summary>
/// Rows of a vector of float or double. Well-filled rows are stored whole and the others as entries, so sparse stays sparse.
/// </summary>
internal sealed class VectorBlock<T>(DataViewSchema.Column column, Func<DataViewRow, ValueGetter<VBuffer<T>>> open) : NumberBlock
    where T : struct
{
    private readonly int _width = FeatureLayout.WidthOf(column);
    private readonly List<int> _denseRows = [];
    private readonly List<Entry> _entries = [];
    private ValueGetter<VBuffer<T>> _read = (ref VBuffer<T> _) => { };
    private VBuffer<T> _vector;
    private T[] _dense = [];
    private Entry[] _bySlot = [];
    private int[] _slotStart = [];
    private int _capacity;

    public override void Open(DataViewRow row, int capacity) => (_read, _capacity, _dense) = (open(row), capacity, []);

    public override int ReadRow()
    {
        _read(ref _vector);
        if (_vector.Length != _width)
        {
            throw new VarProException(
                Invariant($"A row of '{column.Name}' has {_vector.Length} values, but the column is declared with {_width}. ")
                    + "Give every row that many."
            );
        }

        ReadOnlySpan<T> values = _vector.GetValues();
        if (4L * values.Length < _width)
        {
            ReadOnlySpan<int> slots = _vector.GetIndices();
            for (int i = 0; i < values.Length; i++)
                _entries.Add(new Entry(slots[i], Rows, values[i]));
            Rows++;
            return 3 * values.Length;
        }
        int start = _denseRows.Count * _width;
        if (start == _dense.Length)
            Array.Resize(ref _dense, _width * Math.Max(2 * _denseRows.Count, Rows == 0 ? _capacity : 1));
        _vector.CopyTo(_dense.AsSpan(start, _width));
        _denseRows.Add(Rows++);
        return _width;
    }

    public override void Seal()
    {
        if (_entries.Count == 0)
            return;
        _slotStart = new int[_width + 2];
        foreach (Entry entry in _entries)
            _slotStart[entry.Slot + 2]++;
        for (int slot = 2; slot < _slotStart.Length; slot++)
            _slotStart[slot] += _slotStart[slot - 1];
        _bySlot = new Entry[_entries.Count];
        foreach (Entry entry in _entries)
            _bySlot[_slotStart[entry.Slot + 1]++] = entry;
    }

    public override void Clear()
    {
        base.Clear();
        _denseRows.Clear();
        _entries.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Gather(int slot, Span<double> values)
    {
        T[] dense = _dense;
        if (_denseRows.Count == Rows)
        {
            for (int row = 0, rows = Rows, width = _width, at = slot; row < rows; row++, at += width)
                values[row] = Reals.ToDouble(dense[at]);
            return;
        }
        values[..Rows].Clear();
        for (int i = 0; i < _denseRows.Count; i++)
            values[_denseRows[i]] = Reals.ToDouble(dense[i * _width + slot]);
        foreach (Entry entry in EntriesOf(slot))
            values[entry.Row] = Reals.ToDouble(entry.Value);
    }

    public override int GatherFilled(int slot, Span<int> rows, Span<double> values)
    {
        if (4 * _denseRows.Count > Rows)
            return base.GatherFilled(slot, rows, values);
        int count = 0;
        for (int i = 0; i < _denseRows.Count; i++)
        {
            if (Reals.ToDouble(_dense[i * _width + slot]) is var value && value != 0)
                (rows[count], values[count++]) = (_denseRows[i], value);
        }
        bool mixed = count > 0;
        foreach (Entry entry in EntriesOf(slot))
        {
            if (Reals.ToDouble(entry.Value) is var value && value != 0)
                (rows[count], values[count++]) = (entry.Row, value);
        }
        if (mixed)
            rows[..count].Sort(values[..count]);
        return count;
    }

    private ReadOnlySpan<Entry> EntriesOf(int slot) => _entries.Count == 0 ? [] : _bySlot.AsSpan(_slotStart[slot].._slotStart[slot + 1]);

    private readonly struct Entry(int slot, int row, T value)
    {
        public readonly int Slot = slot,
            Row = row;
        public readonly T Value = value;
    }
}
