using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>One row's prediction and its release difference for each feature, both standardised. Each thread needs its own.</summary>
internal sealed class RowDifferences(ReleasedTree[][] ensembles, int features, int outputs)
{
    // By feature, then output. The prediction comes first, as if it were a feature.
    private readonly float[] _cells = new float[(features + 1) * outputs];
    private int _added;
    private float _share;

    public float Prediction(int output) => _share * _cells[output];

    public float Of(int feature, int output) => _share * _cells[(feature + 1) * outputs + output];

    /// <param name="bins">The row's bin in each of the model's columns.</param>
    /// <param name="some">The ensembles to take the mean of.</param>
    public void Compute(byte[] bins, ReadOnlySpan<int> some)
    {
        Clear();
        foreach (int ensemble in some)
            Add(ensemble, bins);
    }

    public void Clear()
    {
        Array.Clear(_cells);
        _added = 0;
    }

    /// <summary>Takes one more ensemble into the mean.</summary>
    [MethodImpl(Jit.Hot)]
    public void Add(int ensemble, byte[] bins)
    {
        _share = 1f / ++_added;
        (float[] cells, int width) = (_cells, outputs);
        foreach (ReleasedTree tree in ensembles[ensemble])
        {
            int leaf = LeafOf(tree, bins);
            (float[] values, float[] effects, int[] featureOfPair) = (tree.Values, tree.Effects, tree.PairFeature);
            for (int output = 0; output < width; output++)
            {
                cells[output] += values[leaf * width + output];
                for (int pair = tree.PairStart[leaf], end = tree.PairStart[leaf + 1]; pair < end; pair++)
                    cells[(1 + featureOfPair[pair]) * width + output] += effects[pair * width + output];
            }
        }
    }

    /// <summary>The bit of the row's bin picks the child, so there is no branch for the processor to mispredict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LeafOf(ReleasedTree tree, byte[] bins)
    {
        (int[] columns, ulong[] leftBins, int[] children) = (tree.Columns, tree.LeftBins, tree.Children);
        int node = columns.Length == 0 ? ~0 : 0;
        while (node >= 0)
        {
            int bin = bins[columns[node]];
            node = children[2 * node + (int)((leftBins[BinSet.Words * node + (bin >> 6)] >> bin) & 1)];
        }
        return ~node;
    }
}
