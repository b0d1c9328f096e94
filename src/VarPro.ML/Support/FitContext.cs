using System.Runtime.ExceptionServices;

namespace VarPro.ML.Support;

/// <summary>What one fit carries everywhere: its seed, threads, cancellation, progress and warnings.</summary>
internal sealed class FitContext(
    int seed,
    int threads,
    IProgress<VarProProgress>? progress = null,
    CancellationToken cancellation = default
)
{
    private readonly object _progressLock = new();
    private string _stage = "";
    private double _reported;
    private int _isParallel;
    private (Deadline Deadline, CancellationTokenSource Timer)? _limit;

    public int Seed => seed;

    public int Threads => threads;

    public CancellationToken Cancellation => cancellation;

    public List<Message> Warnings { get; private init; } = [];

    public VectorPool Vectors { get; private init; } = new();

    /// <summary>The same fit under a timer. Checkpoints read the clock too, as a busy thread pool fires timers late.</summary>
    public FitContext Until(Deadline deadline, CancellationTokenSource timer) =>
        new(seed, threads, progress, timer.Token) { Warnings = Warnings, Vectors = Vectors, _limit = (deadline, timer) };

    /// <summary>A fit within this one. It stops when this does, and has no progress and its own warnings.</summary>
    public FitContext Inner(int ownSeed) => new(ownSeed, threads, null, cancellation) { Vectors = Vectors, _limit = _limit };

    /// <summary>Called between pieces of work.</summary>
    public void Checkpoint()
    {
        if (_limit is var (deadline, timer) && deadline.IsPast(1))
            timer.Cancel();
        cancellation.ThrowIfCancellationRequested();
    }

    public Rng Random(RandomStream stream, int index = 0) => new(seed, stream, index);

    public void BeginStage(string stage)
    {
        cancellation.ThrowIfCancellationRequested();
        (_stage, _reported) = (stage, 0);
        progress?.Report(new VarProProgress(stage, 0));
    }

    /// <summary>Checks for cancellation, and reports whole percents of the stage in rising order.</summary>
    public void Advance(double fraction)
    {
        cancellation.ThrowIfCancellationRequested();
        if (progress is null)
            return;
        lock (_progressLock)
        {
            if (fraction < Math.Min(1, _reported + 0.01) || _reported >= 1)
                return;
            _reported = fraction;
            progress.Report(new VarProProgress(_stage, Math.Min(1, fraction)));
        }
    }

    /// <summary>Converts each item, in parallel and with no report of progress.</summary>
    public TResult[] Map<T, TResult>(T[] items, Func<T, TResult> convert)
    {
        var results = new TResult[items.Length];
        ForEach(items.Length, (index, _) => results[index] = convert(items[index]), reportProgress: false);
        return results;
    }

    /// <summary>Calls body(index, worker). Most columns of a wide table are little work, so a worker takes a run of them.</summary>
    public void ForEachInRuns(int count, Action<int, int> body)
    {
        int run = Math.Clamp(count / 64, 1, 64);
        void Run(int item, int worker)
        {
            for (int index = item * run; index < Math.Min(count, (item + 1) * run); index++)
                body(index, worker);
        }
        ForEach((count + run - 1) / run, Run, reportProgress: false);
    }

    /// <summary>Runs body(item, worker) for every item. A worker, below <see cref="Threads"/>, runs one item at a time.</summary>
    public void ForEach(int count, Action<int, int> body, bool reportProgress = true)
    {
        int next = -1,
            done = 0;
        ExceptionDispatchInfo? failure = null;
        int workers = Math.Min(threads, count);

        // Work inside parallel work stays on its thread.
        if (workers > 1 && Interlocked.Exchange(ref _isParallel, 1) == 0)
        {
            Parallel.For(0, workers, Work);
            _isParallel = 0;
        }
        else
        {
            Work(0);
        }
        failure?.Throw();

        void Work(int worker)
        {
            try
            {
                for (int item; failure is null && (item = Interlocked.Increment(ref next)) < count;)
                {
                    Checkpoint();
                    body(item, worker);
                    if (reportProgress)
                        Advance(Interlocked.Increment(ref done) / (double)count);
                }
            }
            catch (Exception error)
            {
                // Callers expect the exception itself, not Parallel's AggregateException.
                failure = ExceptionDispatchInfo.Capture(error);
            }
        }
    }
}
