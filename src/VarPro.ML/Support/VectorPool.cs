using System.Runtime.InteropServices;

namespace VarPro.ML.Support;

/// <summary>
/// One fit's spare vectors of a value a row. On a large table each is a large object, which the runtime would let pile up until they had
/// doubled the process. Several threads may borrow, and it all goes with the fit.
/// </summary>
internal sealed class VectorPool
{
    private readonly List<Array> _spare = [];

    public Loan Borrow(int rows) => new(this, rows);

    /// <summary>Vectors that go back when it is disposed. Each starts as zeros.</summary>
    internal sealed class Loan(VectorPool pool, int rows) : IDisposable
    {
        private readonly List<Array> _taken = [];

        public float[] Singles() => Take<float>();

        public double[] Doubles() => Take<double>();

        public Span<int> Integers() => MemoryMarshal.Cast<float, int>(Singles().AsSpan());

        public float[] CopyOf(float[] values)
        {
            float[] copy = Singles();
            values.CopyTo(copy, 0);
            return copy;
        }

        public void Dispose()
        {
            lock (pool._spare)
                pool._spare.AddRange(_taken);
            _taken.Clear();
        }

        private T[] Take<T>()
        {
            T[]? vector = null;
            lock (pool._spare)
            {
                if (pool._spare.FindLastIndex(spare => spare is T[] && spare.Length == rows) is >= 0 and var place)
                {
                    vector = (T[])pool._spare[place];
                    pool._spare.RemoveAt(place);
                }
            }
            vector?.AsSpan().Clear();
            _taken.Add(vector ??= new T[rows]);
            return vector;
        }
    }
}
