using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>
/// One row's prediction and its release difference for each feature, both standardised. The trees are laid out so that every walk
/// takes the same steps and every leaf makes the same additions, which leaves the processor nothing to mispredict. One per thread.
/// </summary>
internal sealed unsafe class RowDifferences
{
    private readonly int _outputs;
    private readonly Node[] _nodes;
    private readonly Walk[][] _walks;
    private readonly int[] _lines;
    private readonly float[] _amounts;

    // By feature, then output. The prediction comes first, as if it were a feature, and padding goes to a last one.
    private float[] _cells;
    private int _added;
    private float _share;

    public RowDifferences(ReleasedTree[][] ensembles, int features, int outputs)
    {
        _outputs = outputs;
        _cells = new float[(features + 2) * outputs];
        IEnumerable<ReleasedTree> all = ensembles.SelectMany(trees => trees);
        _nodes = new Node[all.Sum(tree => 2 * tree.Columns.Length + 1)];
        _lines = new int[all.Sum(tree => (tree.Columns.Length + 1) * (1 + MostPairs(tree)) * outputs)];
        _amounts = new float[_lines.Length];
        (int Nodes, int Lines) laid = default;
        _walks = Array.ConvertAll(ensembles, trees => Array.ConvertAll(trees, tree => Lay(tree, features, ref laid.Nodes, ref laid.Lines)));
    }

    /// <summary>Shares the layout, which is far more work to make than the rest.</summary>
    public RowDifferences ForAnotherThread()
    {
        var copy = (RowDifferences)MemberwiseClone();
        copy._cells = new float[_cells.Length];
        return copy;
    }

    public float Prediction(int output) => _share * _cells[output];

    public float Of(int feature, int output) => _share * _cells[(feature + 1) * _outputs + output];

    /// <param name="bins">The row's bin in each of the model's columns.</param>
    /// <param name="ensembles">The ensembles to take the mean of.</param>
    public void Compute(byte[] bins, ReadOnlySpan<int> ensembles)
    {
        Clear();
        foreach (int ensemble in ensembles)
            Add(ensemble, bins);
    }

    public void Clear()
    {
        Array.Clear(_cells);
        _added = 0;
    }

    /// <summary>Takes one more ensemble into the mean.</summary>
    public void Add(int ensemble, byte[] bins)
    {
        _share = 1f / ++_added;
        Add(_walks[ensemble], bins);
    }

    [MethodImpl(Jit.Hot)]
    private static int MostPairs(ReleasedTree tree)
    {
        int most = 0;
        for (int leaf = 0; leaf <= tree.Columns.Length; leaf++)
            most = Math.Max(most, tree.PairStart[leaf + 1] - tree.PairStart[leaf]);
        return most;
    }

    [MethodImpl(Jit.Hot)]
    private Walk Lay(ReleasedTree tree, int features, ref int nodes, ref int lines)
    {
        int root = nodes;
        int splits = tree.Columns.Length;
        var depths = new int[2 * splits + 1];
        for (int split = 0; split < splits; split++)
        {
            var node = new Node { Column = tree.Columns[split] };
            for (int side = 0; side < 2; side++)
            {
                int child = tree.Children[2 * split + side] is >= 0 and var next ? next : splits + ~tree.Children[2 * split + side];
                node.Children[side] = root + child;
                depths[child] = Math.Max(depths[child], depths[split] + 1);
            }
            for (int word = 0; word < BinSet.Words; word++)
                node.LeftBins[word] = tree.LeftBins[BinSet.Words * split + word];
            _nodes[nodes++] = node;
        }

        int mostPairs = MostPairs(tree);
        for (int leaf = 0; leaf <= splits; leaf++)
        {
            // A leaf leads to itself, so a walk that arrives early stays there.
            var node = new Node { FirstAddition = lines };
            node.Children[0] = node.Children[1] = nodes;
            _nodes[nodes++] = node;
            for (int output = 0; output < _outputs; output++)
            {
                _lines[lines] = output;
                _amounts[lines++] = tree.Values[leaf * _outputs + output];
                for (int pair = tree.PairStart[leaf]; pair < tree.PairStart[leaf] + mostPairs; pair++)
                {
                    bool isReal = pair < tree.PairStart[leaf + 1];
                    _lines[lines] = (1 + (isReal ? tree.PairFeature[pair] : features)) * _outputs + output;
                    _amounts[lines++] = isReal ? tree.Effects[pair * _outputs + output] : 0;
                }
            }
        }
        return new Walk(root, depths.Max(), (1 + mostPairs) * _outputs);
    }

    [MethodImpl(Jit.Hot)]
    private unsafe void Add(Walk[] walks, byte[] row)
    {
        fixed (Node* nodes = _nodes)
        fixed (byte* bins = row)
        fixed (int* lines = _lines)
        fixed (
            float* amounts = _amounts,
                cells = _cells
        )
        {
            foreach (Walk walk in walks)
            {
                Node* node = nodes + walk.Root;
                for (int step = 0; step < walk.Steps; step++)
                {
                    int bin = bins[node->Column];
                    node = nodes + node->Children[(node->LeftBins[bin >> 6] >> bin) & 1];
                }
                for (nint at = node->FirstAddition, end = at + walk.Additions; at < end; at++)
                    cells[lines[at]] += amounts[at];
            }
        }
    }

    private readonly record struct Walk(int Root, int Steps, int Additions);

    private unsafe struct Node
    {
        public int Column;
        public int FirstAddition;
        public fixed int Children[2];
        public fixed ulong LeftBins[BinSet.Words];
    }
}
