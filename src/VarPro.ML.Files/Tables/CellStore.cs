namespace VarPro.ML.Files.Tables;

/// <summary>A table's values in memory, row by row. A text cell holds the number of its text.</summary>
internal sealed class CellStore(int width)
{
    private readonly int _rowsInChunk = Math.Max(1, (1 << 16) / width);
    private readonly List<double[]> _chunks = [];
    private readonly List<string> _texts = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _numberOf = new Dictionary<
        string,
        int
    >().GetAlternateLookup<ReadOnlySpan<char>>();

    public int Rows { get; private set; }

    public long Bytes { get; private set; }

    public ArraySegment<double> this[int row] => new(_chunks[row / _rowsInChunk], row % _rowsInChunk * width, width);

    public Span<double> AddRow()
    {
        if (Rows % _rowsInChunk == 0)
            _chunks.Add(GC.AllocateUninitializedArray<double>(_rowsInChunk * width));
        Bytes += sizeof(double) * width;
        return this[Rows++];
    }

    public int NumberOf(ReadOnlySpan<char> text)
    {
        if (_numberOf.TryGetValue(text, out int number))
            return number;
        _texts.Add(text.ToString());
        Bytes += 64 + sizeof(char) * text.Length;
        return _numberOf.Dictionary[_texts[^1]] = _texts.Count - 1;
    }

    public string TextOf(double number) => double.IsNaN(number) ? "" : _texts[(int)number];
}
