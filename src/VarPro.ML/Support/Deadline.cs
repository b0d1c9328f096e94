using System.Diagnostics;

namespace VarPro.ML.Support;

/// <summary>A fit's time limit, counted from now.</summary>
/// <param name="limit">The limit, if any.</param>
/// <param name="clock">Gives the time since the start; null for the real one.</param>
internal sealed class Deadline(TimeSpan? limit, Func<TimeSpan>? clock = null)
{
    private readonly Stopwatch _watch = Stopwatch.StartNew();

    public bool IsPast(double share) => limit is { } time && (clock?.Invoke() ?? _watch.Elapsed).TotalSeconds > share * time.TotalSeconds;

    /// <summary>Cancels at the limit, or when the token does.</summary>
    public CancellationTokenSource Source(CancellationToken cancellation)
    {
        var source = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (limit is { } time)
            source.CancelAfter((int)Math.Clamp((time - _watch.Elapsed).TotalMilliseconds, 0, int.MaxValue));
        return source;
    }
}
