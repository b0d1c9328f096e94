namespace VarPro.ML.Input;

/// <summary>Where each used row is in the data, ascending. It takes no room while no row has been left out.</summary>
internal sealed class RowPositions
{
    private List<long>? _listed;

    public int Count { get; private set; }

    public long this[int row] => _listed?[row] ?? row;

    public void Add(long position)
    {
        if (_listed is null && position != Count)
            _listed = [.. Enumerable.Range(0, Count).Select(row => (long)row)];
        _listed?.Add(position);
        Count++;
    }

    /// <summary>Negative if that row of the data was not used.</summary>
    public int RowAt(long position) => _listed?.BinarySearch(position) ?? (position < Count ? (int)position : -1);

    public long[] Where(Func<int, bool> holds) => [.. Enumerable.Range(0, Count).Where(holds).Select(row => this[row])];

    public RowPositions Among(int[] rows)
    {
        var some = new RowPositions();
        Array.ForEach(rows, row => some.Add(this[row]));
        return some;
    }

    public void Keep(Func<int, bool> stays)
    {
        _listed = [.. Where(stays)];
        Count = _listed.Count;
    }
}
