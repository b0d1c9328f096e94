using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>One worker's buffers and tools, reused by every stage so that the hot loops allocate nothing per row.</summary>
internal sealed class Workspace
{
    private readonly CancellationToken _cancellation;
    private float[][] _scores = [];

    public Workspace(BinnedTable table, CancellationToken cancellation)
    {
        (Table, _cancellation) = (table, cancellation);
        Rows = new int[table.Rows];
        Sample = new int[Math.Min(table.Rows, 3 * WorkerPool.MostRowsInTree)];
        Router = new RowRouter(table);
        (Grower, Sums) = (new TreeGrower(table, Router, cancellation), new ReleaseSums(table, Router));
    }

    public BinnedTable Table { get; }

    /// <summary>Holds the current split's rows.</summary>
    public int[] Rows { get; }

    /// <summary>Holds the rows that the current tree grows on.</summary>
    public int[] Sample { get; }

    public RowRouter Router { get; }

    public TreeGrower Grower { get; }

    public ReleaseSums Sums { get; }

    /// <summary>A workspace with our weights, on the columns of a split's own table.</summary>
    public Workspace On(BinnedTable ofSplit) =>
        ofSplit.Columns == Table.Columns ? this : new Workspace(Table.WithColumns(ofSplit.Columns), _cancellation);

    /// <summary>A copy of the outputs that this worker may overwrite, valid until the next call.</summary>
    public float[][] CopyOf(float[][] outputs)
    {
        if (_scores.Length != outputs.Length)
            _scores = Array.ConvertAll(outputs, _ => new float[Table.Rows]);
        for (int output = 0; output < outputs.Length; output++)
            outputs[output].CopyTo(_scores[output], 0);
        return _scores;
    }
}

/// <summary>A table, the fit that it belongs to, and a workspace for each worker.</summary>
internal sealed class WorkerPool(BinnedTable table, FitContext context)
{
    /// <summary>More rows than this barely improve where one tree splits, so larger tables are thinned for each tree.</summary>
    public const int MostRowsInTree = 10_000;

    private readonly Workspace?[] _workspaces = new Workspace?[context.Threads];

    public BinnedTable Table => table;

    public FitContext Context => context;

    /// <summary>The most columns that a node tries, which bounds a tree's cost on wide data.</summary>
    public int MostCandidates { get; init; } = MostCandidatesOn(table.Rows);

    public static int MostCandidatesOn(int rows) => Math.Min(1000, 2_000_000 / Math.Clamp(rows / 2, 1, MostRowsInTree));

    public Workspace WorkspaceOf(int worker) => _workspaces[worker] ??= new Workspace(table, context.Cancellation);

    public void ForEach(int count, Action<int, Workspace> body, bool reportProgress = true) =>
        context.ForEach(count, (item, worker) => body(item, WorkspaceOf(worker)), reportProgress);

    public RowSplits Splits(int count, int perRing, RandomStream stream) =>
        RowSplits.Subsamples(table.Units, count, perRing, stream, context);

    public int Candidates(double wanted) => (int)Math.Clamp(Math.Round(wanted), 2, MostCandidates);

    /// <summary>The shape of a forest's deep trees. Node size grows with the data, so that regions keep enough held-out rows.</summary>
    public TreeShape DeepShape(double candidates)
    {
        int nodeSize = table.Rows <= 300 ? 5 : Math.Max(10, Math.Min(table.Rows, 3 * MostRowsInTree / 2) / 200);
        return new TreeShape(MaxDepth: 40, MinRowsToSplit: Math.Min(2 * nodeSize, table.Rows / 3), MinLeaf(3), Candidates(candidates));
    }

    /// <summary>A least leaf weight, lowered for tables too small to split otherwise.</summary>
    public float MinLeaf(int wanted) => Math.Clamp(table.Rows / 12, 1, wanted) - 0.01f;
}
