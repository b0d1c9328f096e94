using System.Diagnostics;

namespace VarPro.ML.Running;

/// <summary>A fit's time limit, counted from now.</summary>
internal sealed class Deadline(TimeSpan? limit)
{
    private readonly long _start = Stopwatch.GetTimestamp();

    public bool IsPast(double share) => limit is { } time && Stopwatch.GetElapsedTime(_start).TotalSeconds > share * time.TotalSeconds;

    /// <summary>Cancels at the limit, or when the token does.</summary>
    public CancellationTokenSource Source(CancellationToken cancellation)
    {
        var source = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (limit is { } time)
            source.CancelAfter((int)Math.Clamp((time - Stopwatch.GetElapsedTime(_start)).TotalMilliseconds, 0, int.MaxValue));
        return source;
    }
}
