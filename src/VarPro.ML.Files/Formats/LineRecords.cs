namespace VarPro.ML.Files.Formats;

/// <summary>A text format with a row on each line.</summary>
internal abstract class LineRecords(InputFile file, TextHead head) : IRecords
{
    private readonly PlainLines _text = new(file, head.Encoding);
    private IEnumerator<string[]>? _rows;

    public int Count => _rows!.Current.Length;

    public virtual IEnumerable<Message> Doubts => [];

    public ReadOnlySpan<char> this[int column] => _rows!.Current[column];

    // These formats know only the decimal point.
    public bool IsNumber(int column) => true;

    public bool Read() => (_rows ??= Rows(_text.Lines()).GetEnumerator()).MoveNext();

    public void Dispose()
    {
        _rows?.Dispose();
        _text.Dispose();
    }

    /// <summary>The names of the columns, and then each row.</summary>
    protected abstract IEnumerable<string[]> Rows(IEnumerable<(string Text, long Number)> lines);
}
