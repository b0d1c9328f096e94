using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>Finds the best split of one column that <see cref="ThresholdFinder"/> does not handle: categorical or sparse.</summary>
internal sealed class SubsetFinder(BinnedTable table)
{
    // Sorting k levels by their means and cutting once finds this share of their k - 1 degrees of freedom in pure noise.
    private const double NoiseGainPerLevel = 2 / Math.PI;

    private readonly double[] _histogram = new double[256 * (NodeResponse.MaxOutputs + 1)];
    private readonly double[] _left = new double[NodeResponse.MaxOutputs + 1];
    private readonly double[] _means = new double[256];
    private readonly int[] _order = new int[256];
    private readonly int[] _positionOfRow = new int[table.HasSparseColumns ? table.Rows : 0];
    private int _width;

    /// <summary>Must precede <see cref="Improve"/> for each node.</summary>
    [MethodImpl(Jit.Hot)]
    public void Enter(ReadOnlySpan<int> rows)
    {
        for (int i = 0; i < rows.Length && _positionOfRow.Length > 0; i++)
            _positionOfRow[rows[i]] = i;
    }

    [MethodImpl(Jit.Hot)]
    public void Improve(int candidate, ReadOnlySpan<int> rows, NodeResponse node, float minLeaf, ref SplitChoice best)
    {
        BinnedColumn column = table.Columns[candidate];
        _width = node.Outputs + 1;
        Fill(column, rows, node);
        int filled = 0;
        for (int bin = 0; bin < column.BinCount; bin++)
        {
            if (_histogram[bin * _width] > 0)
                _order[filled++] = bin;
        }
        if (filled < 2)
            return;

        Span<int> order = _order.AsSpan(0, filled);
        double handicap = 0;
        if (column.IsCategorical)
        {
            SortByMean(order);
            // Without the handicap a column of many levels wins on noise alone.
            handicap = NoiseGainPerLevel * (filled - 2) * node.Spread / (rows.Length * node.Outputs);
        }
        Scan(candidate, order, node, minLeaf, handicap, ref best);
        if (!column.IsCategorical && order[0] == BinnedColumn.MissingBin)
            Scan(candidate, order[1..], node, minLeaf, 0, ref best);
    }

    [MethodImpl(Jit.Hot)]
    private void Fill(BinnedColumn column, ReadOnlySpan<int> rows, NodeResponse node)
    {
        int width = _width;
        Span<double> histogram = _histogram.AsSpan(0, column.BinCount * width);
        histogram.Clear();
        if (column.SparseRows is not { } sparseRows || sparseRows.Length > 16 * rows.Length)
        {
            for (int pair = 0; pair < node.PairCount; pair++)
            {
                float[] values = node.Pairs[pair]!;
                bool both = 2 * pair + 1 < width;
                for (int i = 0; i < rows.Length; i++)
                {
                    int cell = column.BinAt(rows[i]) * width + 2 * pair;
                    histogram[cell] += values[2 * i];
                    if (both)
                        histogram[cell + 1] += values[2 * i + 1];
                }
            }
            return;
        }

        // The default bin holds whatever the filled entries leave; the centred outputs total zero.
        Span<double> rest = histogram.Slice(column.DefaultBin * width, width);
        rest[0] = node.Weight;
        for (int entry = 0; entry < sparseRows.Length; entry++)
        {
            int position = _positionOfRow[sparseRows[entry]];
            if (position >= rows.Length || rows[position] != sparseRows[entry])
                continue;
            for (int channel = 0; channel < width; channel++)
            {
                float value = node.Channel(channel, position);
                histogram[column.Bins[entry] * width + channel] += value;
                rest[channel] -= value;
            }
        }
    }

    /// <summary>Sorts levels by the output that they separate best, which for one output contains the best subset.</summary>
    [MethodImpl(Jit.Hot)]
    private void SortByMean(Span<int> order)
    {
        int leading = 1;
        double most = 0;
        for (int channel = 1; channel < _width && _width > 2; channel++)
        {
            double between = 0;
            foreach (int bin in order)
                between += _histogram[bin * _width + channel] * _histogram[bin * _width + channel] / _histogram[bin * _width];
            if (between > most)
                (most, leading) = (between, channel);
        }
        for (int i = 0; i < order.Length; i++)
        {
            int bin = order[i],
                at = i;
            double mean = _histogram[bin * _width + leading] / _histogram[bin * _width];
            for (; at > 0 && _means[at - 1] > mean; at--)
                (_means[at], order[at]) = (_means[at - 1], order[at - 1]);
            (_means[at], order[at]) = (mean, bin);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Scan(int candidate, ReadOnlySpan<int> order, NodeResponse node, float minLeaf, double handicap, ref SplitChoice best)
    {
        Array.Clear(_left);
        int cut = -1;
        bool leftIsLarger = false;
        for (int i = 0; i < order.Length - 1; i++)
        {
            double squares = 0;
            for (int channel = 0; channel < _width; channel++)
            {
                double sum = _left[channel] += _histogram[order[i] * _width + channel];
                squares += channel > 0 ? sum * sum : 0;
            }
            double right = node.Weight - _left[0];
            if (_left[0] < minLeaf || right < minLeaf)
                continue;
            double gain = node.Weight * squares / (_left[0] * right) - handicap;
            if (gain > best.Gain)
                (best.Gain, cut, leftIsLarger) = (gain, i, _left[0] >= right);
        }
        if (cut < 0)
            return;

        // Bins that this node has not seen follow their neighbours if ordered, and otherwise the larger side.
        BinnedColumn column = table.Columns[candidate];
        bool ordered = !column.IsCategorical;
        best.Column = candidate;
        best.LeftBins = ordered && order[cut] > 0 ? BinSet.Range(1, (order[cut] + order[cut + 1] - 1) / 2) : default;
        foreach (int bin in order[..(cut + 1)])
            best.LeftBins.Add(bin);
        for (int bin = 0; leftIsLarger && bin < (ordered ? 1 : column.BinCount); bin++)
        {
            if (_histogram[bin * _width] <= 0)
                best.LeftBins.Add(bin);
        }
    }
}
