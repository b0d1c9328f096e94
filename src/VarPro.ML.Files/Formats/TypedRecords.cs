using System.Globalization;

namespace VarPro.ML.Files.Formats;

/// <summary>Rows of a binary format, whose cells have types of their own.</summary>
internal abstract class TypedRecords(InputFile file, string format) : IRecords
{
    private readonly char[] _spelled = new char[64];
    private readonly string _problem = $"'{file.Name}' cannot be read as {format}";

    // One long text can be stored once and used by every row, and empty cells need not be stored at all.
    private long _unpacked;

    public int Count { get; protected set; }

    public virtual IEnumerable<Message> Doubts => [];

    public ReadOnlySpan<char> this[int column]
    {
        get
        {
            ReadOnlySpan<char> text = Spelled(column);
            _unpacked += text.Length;
            return text;
        }
    }

    /// <summary>A format's library can fail in any way, on a damaged file or on a feature that it lacks. Only it can say which.</summary>
    public static T Guarded<T>(string problem, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is not (VarProException or UnreadColumnsException or OutOfMemoryException or System.Text.DecoderFallbackException))
        {
            throw new VarProException(
                $"{problem}: {DisplayText.Excerpt(error.Message, 200).TrimEnd('.')}. Save it again, or as CSV.",
                error
            );
        }
    }

    public bool IsNumber(int column) => Cell(column) is not (string or ReadOnlyMemory<char>);

    public bool Read()
    {
        Limits.CheckUnpacked(_unpacked += Count, file.PackedLength, Limits.UnpackedBytes);
        return Guarded(MoveNext);
    }

    public abstract void Dispose();

    protected abstract bool MoveNext();

    protected abstract object? Cell(int column);

    protected T Guarded<T>(Func<T> read) => Guarded(_problem, read);

    private ReadOnlySpan<char> Spelled(int column) =>
        Cell(column) switch
        {
            null or DBNull or float.NaN or double.NaN => "",
            string text => text,
            ReadOnlyMemory<char> text => text.Span,
            bool truth => truth ? "TRUE" : "FALSE",
            DateTime date => Spell(date, date.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF"),
            DateTimeOffset date => Spell(date, "o"),
            DateOnly date => Spell(date, "yyyy-MM-dd"),
            TimeOnly time => Spell(time, "HH:mm:ss.FFFFFFF"),
            TimeSpan span => FormattableString.Invariant(
                $"{(span.Ticks < 0 ? "-" : "")}{Math.Abs(span.Ticks / TimeSpan.TicksPerHour):00}:{span:mm\\:ss\\.FFFFFFF}"
            ).TrimEnd('.'),
            byte[] bytes => Convert.ToHexString(bytes),
            ReadOnlyMemory<byte> bytes => Convert.ToHexString(bytes.Span),
            ISpanFormattable value => Spell(value, ""),
            var other => other.ToString(),
        };

    private ReadOnlySpan<char> Spell(ISpanFormattable value, string pattern) =>
        value.TryFormat(_spelled, out int length, pattern, CultureInfo.InvariantCulture)
            ? _spelled.AsSpan(0, length)
            : value.ToString(pattern, CultureInfo.InvariantCulture);
}
