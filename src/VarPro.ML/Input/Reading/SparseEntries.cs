using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>Values that are added row by row and then read slot by slot. Its size follows the filled slots, not the width.</summary>
internal sealed class SparseEntries<T> : IDisposable
    where T : unmanaged
{
    private readonly Dictionary<int, int> _placeOfSlot = [];
    private readonly Spool<(int Place, Entry Entry)> _byRow = new();
    private readonly Spool<Entry> _bySlot = new();
    private int[] _starts = [];

    public IEnumerable<int> Slots => _placeOfSlot.Keys;

    [MethodImpl(Jit.Hot)]
    public void Add(int slot, int row, T value)
    {
        if (!_placeOfSlot.TryGetValue(slot, out int place))
            _placeOfSlot.Add(slot, place = _placeOfSlot.Count);
        _byRow.Add(1)[0] = (place, new Entry(row, value));
    }

    [MethodImpl(Jit.Hot)]
    public void Seal()
    {
        _starts = new int[_placeOfSlot.Count + 2];
        foreach ((int place, _) in _byRow.All)
            _starts[place + 2]++;
        for (int place = 2; place < _starts.Length; place++)
            _starts[place] += _starts[place - 1];
        Span<Entry> bySlot = _bySlot.Add(_byRow.Count);
        foreach ((int place, Entry entry) in _byRow.All)
            bySlot[_starts[place + 1]++] = entry;
    }

    /// <summary>Once sealed, a slot's entries by ascending row.</summary>
    public ReadOnlySpan<Entry> Of(int slot) =>
        _placeOfSlot.TryGetValue(slot, out int place) ? _bySlot.All[_starts[place].._starts[place + 1]] : [];

    public void Clear()
    {
        _placeOfSlot.Clear();
        _byRow.Clear();
        _bySlot.Clear();
    }

    public void Dispose()
    {
        _byRow.Dispose();
        _bySlot.Dispose();
    }

    public readonly record struct Entry(int Row, T Value);
}
