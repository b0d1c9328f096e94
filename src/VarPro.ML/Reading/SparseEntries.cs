using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VarPro.ML.Reading;

/// <summary>Values that are added row by row and then read slot by slot. Its size follows the filled slots, not the width.</summary>
internal sealed class SparseEntries<T>
    where T : struct
{
    private readonly Dictionary<int, int> _placeOfSlot = [];
    private readonly List<int> _places = [];
    private readonly List<Entry> _byRow = [];
    private Entry[] _bySlot = [];
    private int[] _starts = [];

    public IEnumerable<int> Slots => _placeOfSlot.Keys;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int slot, int row, T value)
    {
        ref int place = ref CollectionsMarshal.GetValueRefOrAddDefault(_placeOfSlot, slot, out bool isKnown);
        if (!isKnown)
            place = _placeOfSlot.Count - 1;
        _places.Add(place);
        _byRow.Add(new Entry(row, value));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Seal()
    {
        _starts = new int[_placeOfSlot.Count + 2];
        foreach (int place in _places)
            _starts[place + 2]++;
        for (int place = 2; place < _starts.Length; place++)
            _starts[place] += _starts[place - 1];
        if (_bySlot.Length < _byRow.Count)
            _bySlot = new Entry[_byRow.Count];
        for (int entry = 0; entry < _byRow.Count; entry++)
            _bySlot[_starts[_places[entry] + 1]++] = _byRow[entry];
    }

    /// <summary>Once sealed, a slot's entries by ascending row.</summary>
    public ReadOnlySpan<Entry> Of(int slot) =>
        _placeOfSlot.TryGetValue(slot, out int place) ? _bySlot.AsSpan(_starts[place].._starts[place + 1]) : [];

    public void Clear()
    {
        _placeOfSlot.Clear();
        _places.Clear();
        _byRow.Clear();
    }

    public readonly record struct Entry(int Row, T Value);
}
