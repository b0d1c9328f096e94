using System.Buffers;
using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static VarPro.ML.Support.Kernels;

namespace VarPro.ML.Importance;

/// <summary>
/// Orthonormal functions of one column, or of a pair, from the smoothest to the finest. Each is a table over at most 256
/// cells, so every product with the data is one histogram.
/// </summary>
internal sealed class Basis
{
    private readonly BinnedTable _table;
    private readonly ConcurrentDictionary<(Basis Other, int Chunk), float[]> _products = new();
    private readonly Vector256<float>[][] _chunks;

    /// <param name="table">The table.</param>
    /// <param name="cells">How rows are sorted into cells.</param>
    /// <param name="functions">By function, then cell. They have weighted mean 0 and weighted sum of squares 1.</param>
    /// <param name="orders">The numbers of leading functions that are tested, ascending.</param>
    public Basis(BinnedTable table, Cells cells, float[][] functions, int[] orders)
    {
        _table = table;
        Cells = cells;
        Functions = functions;
        Orders = orders;
        _chunks = new Vector256<float>[(functions.Length + Lanes - 1) / Lanes][];
    }

    public Cells Cells { get; }

    public float[][] Functions { get; }

    public int[] Orders { get; }

    public int Size => Functions.Length;

    /// <summary>The weighted products of our functions with a chunk of eight of another basis, by our function and then theirs.</summary>
    public float[] Products(Basis other, int chunk) =>
        _products.TryGetValue((other, chunk), out float[]? known) ? known : _products[(other, chunk)] = Multiply(other, chunk);

    /// <summary>Each function's dot product with a vector.</summary>
    [MethodImpl(Jit.Hot)]
    public double[] Dot(float[] vector)
    {
        Span<double> sums = stackalloc double[Cells.Count];
        Cells.Sum(vector, sums);
        var products = new double[Size];
        for (int function = 0; function < Size; function++)
        {
            for (int cell = 0; cell < sums.Length; cell++)
                products[function] += Functions[function][cell] * sums[cell];
        }
        return products;
    }

    /// <summary>Adds a combination of the leading functions to a vector, less the constant that is returned.</summary>
    [MethodImpl(Jit.Hot)]
    public unsafe float AddTo(Span<float> vector, ReadOnlySpan<double> coefficients)
    {
        float* values = stackalloc float[Cells.Count];
        for (int function = 0; function < coefficients.Length; function++)
        {
            for (int cell = 0; cell < Cells.Count; cell++)
                values[cell] += (float)coefficients[function] * Functions[function][cell];
        }
        if (Cells.Sparse is var (rows, filled, usual))
        {
            for (int entry = 0; entry < rows.Length; entry++)
                vector[rows[entry]] += values[filled[entry]] - values[usual];
            return values[usual];
        }
        byte[] room = ArrayPool<byte>.Shared.Rent(vector.Length);
        ReadOnlySpan<byte> cells = Cells.OfRows(room.AsSpan(0, vector.Length));
        for (int row = 0; row < vector.Length; row++)
            vector[row] += values[cells[row]];
        ArrayPool<byte>.Shared.Return(room);
        return 0;
    }

    [MethodImpl(Jit.Hot)]
    private unsafe float[] Multiply(Basis other, int chunk)
    {
        int rows = _table.Rows;
        byte[] room = ArrayPool<byte>.Shared.Rent(2 * rows);
        Vector256<float>* sums = stackalloc Vector256<float>[Cells.Count];
        fixed (byte* theirs = other.Cells.OfRows(room.AsSpan(rows, rows)))
        fixed (Vector256<float>* values = other._chunks[chunk] ??= other.Chunk(chunk))
        fixed (float* weights = _table.Weights)
        {
            if (Cells.Sparse is var (filledRows, filled, usual))
            {
                // Their functions have mean zero, so our usual cell holds the opposite of the rest.
                for (int entry = 0; entry < filledRows.Length; entry++)
                {
                    Vector256<float> weighted = values[theirs[filledRows[entry]]] * weights[filledRows[entry]];
                    sums[filled[entry]] += weighted;
                    sums[usual] -= weighted;
                }
            }
            else
            {
                fixed (byte* ours = Cells.OfRows(room.AsSpan(0, rows)))
                {
                    for (nint row = 0; row < rows; row++)
                        sums[ours[row]] += values[theirs[row]] * weights[row];
                }
            }
        }
        ArrayPool<byte>.Shared.Return(room);

        var products = new float[Size * Lanes];
        for (int function = 0; function < Size; function++)
        {
            Vector256<float> total = default;
            float[] values = Functions[function];
            for (int cell = 0; cell < values.Length; cell++)
                total += sums[cell] * values[cell];
            total.CopyTo(products, function * Lanes);
        }
        return products;
    }

    private Vector256<float>[] Chunk(int chunk)
    {
        var values = new Vector256<float>[Cells.Count];
        Span<float> flat = System.Runtime.InteropServices.MemoryMarshal.Cast<Vector256<float>, float>(values.AsSpan());
        for (int function = chunk * Lanes; function < Math.Min(Size, (chunk + 1) * Lanes); function++)
        {
            for (int cell = 0; cell < values.Length; cell++)
                flat[cell * Lanes + function % Lanes] = Functions[function][cell];
        }
        return values;
    }
}
