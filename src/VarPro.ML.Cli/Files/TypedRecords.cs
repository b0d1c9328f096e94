using System.Globalization;

namespace VarPro.ML.Cli.Files;

/// <summary>Rows of a binary format, whose cells have types of their own.</summary>
internal abstract class TypedRecords(string format) : IRecords
{
    private readonly char[] _spelled = new char[64];

    public int Count { get; protected set; }

    public ReadOnlySpan<char> this[int column] =>
        Cell(column) switch
        {
            null or DBNull => "",
            string text => text,
            ReadOnlyMemory<char> text => text.Span,
            bool truth => truth ? "TRUE" : "FALSE",
            DateTime date => Spell(date, date.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF"),
            DateTimeOffset date => Spell(date, "o"),
            DateOnly date => Spell(date, "yyyy-MM-dd"),
            TimeOnly time => Spell(time, "HH:mm:ss.FFFFFFF"),
            TimeSpan span => span is { Days: 0, Ticks: >= 0 }
                ? Spell(span, "c")
                : $"{(long)span.TotalHours}:{Math.Abs(span.Minutes):00}:{Math.Abs(span.Seconds):00}",
            byte[] bytes => Convert.ToHexString(bytes),
            ReadOnlyMemory<byte> bytes => Convert.ToHexString(bytes.Span),
            ISpanFormattable value => Spell(value, ""),
            var other => other.ToString(),
        };

    public bool Read() => Guarded(MoveNext);

    public abstract void Dispose();

    protected abstract bool MoveNext();

    protected abstract object? Cell(int column);

    /// <summary>A format's library can fail in any way on a damaged file, and each means the same to the user.</summary>
    protected T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not VarProException)
        {
            throw new VarProException(
                $"The file cannot be read as {format}: it is damaged, protected by a password, or of another kind. Save it again, or as CSV.",
                error
            );
        }
    }

    private ReadOnlySpan<char> Spell(ISpanFormattable value, string pattern) =>
        value.TryFormat(_spelled, out int length, pattern, CultureInfo.InvariantCulture)
            ? _spelled.AsSpan(0, length)
            : value.ToString(pattern, CultureInfo.InvariantCulture);
}
