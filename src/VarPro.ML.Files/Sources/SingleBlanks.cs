namespace VarPro.ML.Files.Sources;

/// <summary>Aligned text as text with one space between cells, and none at the ends of a line. Quoted cells stay as they are.</summary>
internal sealed class SingleBlanks(TextReader text, bool quoting) : TextReader
{
    private readonly char[] _source = new char[1 << 14];
    private int _next;
    private int _count;
    private char _last = '\n';
    private bool _owesSpace;
    private bool _cellHasQuotes;
    private bool _isQuoted;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int filled = 0;
        while (filled < buffer.Length && (_next < _count || Refill()))
        {
            char letter = _source[_next];
            if (!_isQuoted && letter is ' ' or '\t' or '\r')
            {
                _owesSpace = _last != '\n';
                _next++;
                continue;
            }
            if (_owesSpace && letter != '\n')
                letter = ' ';
            else
                _next++;
            _owesSpace = false;
            if (!_isQuoted && _last is ' ' or '\n')
                _cellHasQuotes = quoting && letter == '"';
            _isQuoted ^= _cellHasQuotes && letter == '"';
            buffer[filled++] = _last = letter;
        }
        return filled;
    }

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }

    private bool Refill()
    {
        _next = 0;
        return (_count = text.Read(_source)) > 0;
    }
}
