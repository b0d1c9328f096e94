using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>How far a tree grows, and how many columns each node tries.</summary>
internal sealed record TreeShape(int MaxDepth, int MinRowsToSplit, float MinLeafWeight, int Candidates);

/// <summary>Rewrites the outputs of a node's rows before it is split, for criteria that depend on the node.</summary>
internal delegate void NodeRescorer(ReadOnlySpan<int> rows);

/// <summary>Grows regression trees on one or more outputs from histograms. One per worker; it serves every task.</summary>
internal sealed class TreeGrower(BinnedTable table, RowRouter router, CancellationToken cancellation)
{
    private readonly NodeResponse _node = new(table.Weights);
    private readonly ThresholdFinder _thresholds = new();
    private readonly SubsetFinder _subsets = new(table);
    private readonly bool[] _taken = new bool[table.Columns.Length];
    private readonly int[] _drawn = new int[table.Columns.Length + 1];
    private Split[] _splits = new Split[64];
    private float[][]? _folded;
    private int _splitCount;
    private Rng _random;
    private (float[][] Outputs, TreeShape Shape, ColumnSampler Sampler, NodeRescorer? Rescore) _job;

    /// <summary>The last tree's number of rows in each leaf. The rows are left in the order of the leaves.</summary>
    public List<int> LeafSizes { get; } = [];

    /// <summary>Grows one tree. The rows are reordered.</summary>
    public RuleTree Grow(
        Span<int> rows,
        float[][] outputs,
        TreeShape shape,
        ColumnSampler sampler,
        ref Rng random,
        NodeRescorer? rescore = null
    )
    {
        if (outputs.Length > NodeResponse.MaxOutputs)
            outputs = Folded(rows, outputs, ref random);
        _job = (outputs, shape, sampler, rescore);
        _random = random;
        _splitCount = 0;
        LeafSizes.Clear();
        GrowNode(rows, 0);
        random = _random;
        return new RuleTree(_splits.AsSpan(0, _splitCount).ToArray(), table.VariableOfColumn);
    }

    /// <summary>Deals many outputs into a few sums with random signs. A split's gain on those is on average its gain on them all.</summary>
    [MethodImpl(Jit.Hot)]
    private float[][] Folded(ReadOnlySpan<int> rows, float[][] outputs, ref Rng random)
    {
        _folded ??= Array.ConvertAll(new int[NodeResponse.MaxOutputs], _ => new float[table.Rows]);
        int[] order = random.Permutation(outputs.Length);
        for (int place = 0; place < order.Length; place++)
        {
            (float[] sum, float[] output) = (_folded[place % _folded.Length], outputs[order[place]]);
            float kept = place < _folded.Length ? 0 : 1;
            float sign = 2 * random.Next(2) - 1;
            foreach (int row in rows)
                sum[row] = kept * sum[row] + sign * output[row];
        }
        return _folded;
    }

    [MethodImpl(Jit.Hot)]
    private int GrowNode(Span<int> rows, int depth)
    {
        if (depth >= _job.Shape.MaxDepth || rows.Length < _job.Shape.MinRowsToSplit)
            return Leaf(rows.Length);
        _job.Rescore?.Invoke(rows);
        _node.Load(rows, _job.Outputs);
        SplitChoice best = _node.Spread > 0 ? BestSplit(rows) : default;
        int lefts = best.Gain > 0 ? router.Partition(rows, table.Columns[best.Column], best.LeftBins) : 0;
        if (lefts == 0 || lefts == rows.Length)
            return Leaf(rows.Length);

        int index = _splitCount++;
        if (index == _splits.Length)
            _splits = [.. _splits, .. _splits];
        int left = GrowNode(rows[..lefts], depth + 1),
            right = GrowNode(rows[lefts..], depth + 1);
        _splits[index] = new Split
        {
            Column = best.Column,
            LeftBins = best.LeftBins,
            Left = left,
            Right = right,
        };
        return index;
    }

    [MethodImpl(Jit.Hot)]
    private SplitChoice BestSplit(ReadOnlySpan<int> rows)
    {
        int count = _job.Sampler.Draw(_drawn.AsSpan(0, Math.Min(_job.Shape.Candidates, _drawn.Length)), _taken, ref _random);
        float minLeaf = _job.Shape.MinLeafWeight;
        SplitChoice best = default;
        _subsets.Enter(rows);
        int numeric = 0;
        for (int i = 0; i < count; i++)
        {
            if (ThresholdFinder.Handles(table.Columns[_drawn[i]]))
                _drawn[numeric++] = _drawn[i];
            else
                _subsets.Improve(_drawn[i], rows, _node, minLeaf, ref best);
        }
        for (int start = 0; start < numeric; start += Kernels.Lanes)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<int> batch = _drawn.AsSpan(start, Math.Min(Kernels.Lanes, numeric - start));
            _thresholds.Improve(table.Columns, batch, rows, _node, minLeaf, ref best);
        }
        return best;
    }

    private int Leaf(int rows)
    {
        LeafSizes.Add(rows);
        return ~(LeafSizes.Count - 1);
    }
}
