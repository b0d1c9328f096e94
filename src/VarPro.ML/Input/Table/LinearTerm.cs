using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>
/// One standardised predictor of a linear model, computed from the bytes as needed: a numeric column's bin numbers (near its
/// ranks, with missing values at the mean), or the indicator of one category.
/// </summary>
internal sealed class LinearTerm
{
    private const int MostLevels = 32,
        FewestRowsInLevel = 5;

    private readonly BinnedColumn _data;
    private readonly int _level;
    private readonly float _center,
        _scale;

    private LinearTerm(int column, BinnedColumn data, int level, double center, double variance) =>
        (Column, _data, _level, _center, _scale) = (column, data, level, (float)center, (float)(1 / Math.Sqrt(variance)));

    public int Column { get; }

    public bool IsSparse => _data.SparseRows is not null;

    /// <summary>The number of rows, or of those that a sparse column fills.</summary>
    public int Entries => _data.Bins.Length;

    public static LinearTerm[] Of(BinnedTable table)
    {
        var terms = new List<LinearTerm>();
        for (int column = 0; column < table.OwnColumns; column++)
        {
            BinnedColumn data = table.Columns[column];
            if (!data.IsCategorical && data.BinVariance > 1e-12)
                terms.Add(new LinearTerm(column, data, -1, data.MeanBin, data.BinVariance));
            if (!data.IsCategorical)
                continue;
            double[] shares = Array.ConvertAll(data.Counts(table.Rows), count => count / (double)table.Rows);
            foreach (int bin in Indices.Descending(shares).AsSpan(0, Math.Min(MostLevels, data.OccupiedBins == 2 ? 1 : data.OccupiedBins)))
            {
                if (shares[bin] * table.Rows >= FewestRowsInLevel && shares[bin] < 1)
                    terms.Add(new LinearTerm(column, data, bin, shares[bin], shares[bin] * (1 - shares[bin])));
            }
        }
        return terms.ToArray();
    }

    /// <summary>
    /// The term on the column's values, in 255 even steps. It keeps its ranks where those steps would join most of the bins, as they
    /// would beside a sentinel.
    /// </summary>
    public LinearTerm OnValues()
    {
        if (_level >= 0 || IsSparse)
            return this;
        double[] values = [.. Enumerable.Range(1, _data.BinCount - 1).Select(_data.Scale.ValueOf)];
        double step = (values.Max() - values.Min()) / BinScale.MaxFineEdges;
        if (!(step > 0 && double.IsFinite(step)))
            return this;
        double least = values.Min();
        byte[] steps = [BinnedColumn.MissingBin, .. values.Select(value => (byte)(1 + Math.Round((value - least) / step)))];
        if (4 * steps.Distinct().Count() < steps.Length)
            return this;
        var even = BinnedColumn.Dense(BinScale.Even, Array.ConvertAll(_data.Bins, bin => steps[bin]));
        return even.BinVariance > 0 ? new LinearTerm(Column, even, -1, even.MeanBin, even.BinVariance) : this;
    }

    /// <summary>The term's value in every row, with mean 0 and variance 1, written over a vector of zeros.</summary>
    public float[] Values(float[] values)
    {
        AddTo(values, 1);
        Kernels.Shift(values, -Kernels.Sum(values) / values.Length);
        return values;
    }

    /// <summary>A row and the term's value there, up to a constant that leaves it zero in the rows that a sparse column skips.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Row, float Value) EntryAt(int entry) =>
        _data.SparseRows is { } rows
            ? (rows[entry], (Value(_data.Bins[entry]) - Value(_data.DefaultBin)) * _scale)
            : (entry, Value(_data.Bins[entry]) * _scale);

    /// <summary>The term's dot product with a vector that sums to zero.</summary>
    [MethodImpl(Jit.Hot)]
    public unsafe double Dot(float[] centred)
    {
        byte[] bins = _data.Bins;
        double total = 0;
        int row = 0;
        if (_data.SparseRows is { } rows)
        {
            float usual = Value(_data.DefaultBin);
            for (int entry = 0; entry < rows.Length; entry++)
                total += (Value(bins[entry]) - usual) * centred[rows[entry]];
            return total * _scale;
        }
        fixed (byte* bin = bins)
        fixed (float* value = centred)
        {
            Vector256<float> a = default,
                b = default,
                c = default,
                d = default;
            for (; row + 32 <= bins.Length; row += 32)
            {
                (Vector256<ushort> low, Vector256<ushort> high) = Vector256.Widen(Vector256.Load(bin + row));
                a += Values(Vector256.WidenLower(low)) * Vector256.Load(value + row);
                b += Values(Vector256.WidenUpper(low)) * Vector256.Load(value + row + 8);
                c += Values(Vector256.WidenLower(high)) * Vector256.Load(value + row + 16);
                d += Values(Vector256.WidenUpper(high)) * Vector256.Load(value + row + 24);
            }
            // Lanes are added in a fixed order; Vector256.Sum's order depends on the hardware.
            Vector256<float> lanes = a + b + (c + d);
            for (int lane = 0; lane < 8; lane++)
                total += lanes.GetElement(lane);
        }
        for (; row < bins.Length; row++)
            total += Value(bins[row]) * centred[row];
        return total * _scale;
    }

    /// <summary>Adds a multiple of the term to a vector, up to a constant that centring removes.</summary>
    [MethodImpl(Jit.Hot)]
    public unsafe void AddTo(float[] vector, double multiple)
    {
        byte[] bins = _data.Bins;
        float factor = (float)multiple * _scale;
        int row = 0;
        if (_data.SparseRows is { } rows)
        {
            float usual = Value(_data.DefaultBin);
            for (int entry = 0; entry < rows.Length; entry++)
                vector[rows[entry]] += (Value(bins[entry]) - usual) * factor;
            return;
        }
        fixed (byte* bin = bins)
        fixed (float* value = vector)
        {
            for (; row + 32 <= bins.Length; row += 16)
            {
                Vector256<ushort> wide = Vector256.WidenLower(Vector256.Load(bin + row));
                (Vector256.Load(value + row) + Values(Vector256.WidenLower(wide)) * factor).Store(value + row);
                (Vector256.Load(value + row + 8) + Values(Vector256.WidenUpper(wide)) * factor).Store(value + row + 8);
            }
        }
        for (; row < bins.Length; row++)
            vector[row] += Value(bins[row]) * factor;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Value(byte bin) =>
        _level >= 0 ? (bin == _level ? 1 : 0)
        : bin == BinnedColumn.MissingBin ? 0
        : bin - _center;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> Values(Vector256<uint> wide)
    {
        Vector256<int> bins = wide.AsInt32();
        return _level >= 0
            ? Vector256.Equals(bins, Vector256.Create(_level)).AsSingle() & Vector256<float>.One
            : Vector256.AndNot(
                Vector256.ConvertToSingle(bins) - Vector256.Create(_center),
                Vector256.Equals(bins, Vector256<int>.Zero).AsSingle()
            );
    }
}
