using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VarPro.ML.Input;

/// <summary>
/// A growing list for the time that rows are read. Together these are as large as the finished table, and on the managed heap they would
/// lie beside it until some full collection. So a large one is native memory, which goes back when it is disposed.
/// </summary>
internal sealed unsafe class Spool<T> : IDisposable
    where T : unmanaged
{
    private const int MostManagedBytes = 16 << 10;

    // From this size an allocator takes a block straight from the system, and so can give it back.
    private const int LeastNativeBytes = 128 << 10;

    private T[] _small = [];
    private Block? _large;
    private int _capacity;

    public int Count { get; private set; }

    /// <summary>Valid until it grows or is disposed.</summary>
    public Span<T> All
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _large is null ? new Span<T>(_small, 0, Count) : new Span<T>((void*)_large.DangerousGetHandle(), Count);
    }

    /// <summary>Room for so many more, which may hold anything.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Add(int count)
    {
        if (count > _capacity - Count)
            Grow(Math.Max((int)Math.Min(2L * _capacity, int.MaxValue), checked(Count + count)));
        Count += count;
        return All.Slice(Count - count);
    }

    public void Clear() => Count = 0;

    public void Dispose()
    {
        _large?.Dispose();
        (_large, _small, _capacity, Count) = (null, [], 0, 0);
    }

    private void Grow(int capacity)
    {
        if (_large is null && (long)capacity * sizeof(T) <= MostManagedBytes)
        {
            Array.Resize(ref _small, _capacity = capacity);
            return;
        }
        capacity = Math.Max(capacity, LeastNativeBytes / sizeof(T));
        _large ??= new Block();
        _large.Resize((long)capacity * sizeof(T));
        _small.AsSpan(0, Math.Min(Count, _small.Length)).CopyTo(All);
        (_small, _capacity) = ([], capacity);
    }

    private sealed class Block() : SafeHandle(IntPtr.Zero, ownsHandle: true)
    {
        public override bool IsInvalid => handle == IntPtr.Zero;

        public void Resize(long bytes) =>
            SetHandle(IsInvalid ? Marshal.AllocHGlobal(new IntPtr(bytes)) : Marshal.ReAllocHGlobal(handle, new IntPtr(bytes)));

        protected override bool ReleaseHandle()
        {
            Marshal.FreeHGlobal(handle);
            return true;
        }
    }
}
