namespace VarPro.ML.Running;

/// <summary>
/// On a large table every temporary vector is a large object, and the runtime lets those pile up until they have doubled the
/// process. This collects them each time that they come to a part of the heap. Several threads may call it.
/// </summary>
internal sealed class GarbageLimit
{
    private const long FewestBytes = 48 << 20;
    private const int ShareOfHeap = 6;

    private long _next = GC.GetTotalAllocatedBytes() + FewestBytes;

    public void Check()
    {
        long next = Interlocked.Read(ref _next);
        if (GC.GetTotalAllocatedBytes() < next || Interlocked.CompareExchange(ref _next, long.MaxValue, next) != next)
            return;
        GC.Collect();
        Interlocked.Exchange(ref _next, GC.GetTotalAllocatedBytes() + Math.Max(FewestBytes, GC.GetTotalMemory(false) / ShareOfHeap));
    }
}
