using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

internal delegate void LeafVisitor(int leaf, ReadOnlySpan<int> rows);

/// <summary>A tree node. A child is another split's index, or the complement (~) of a leaf's.</summary>
internal struct Split
{
    public BinSet LeftBins;
    public int Column;
    public int Left;
    public int Right;
}

/// <summary>
/// A binary tree whose first leaves are rules. Split 0 is the root, and a tree with no splits is one leaf. A pair is a rule and one
/// variable that it mentions; rule k owns pairs PairStart[k] to PairStart[k + 1] - 1.
/// </summary>
internal abstract class RuleSet(Split[] splits)
{
    public Split[] Splits => splits;

    public int[] PairStart { get; protected init; } = [];

    public int[] PairVariable { get; protected init; } = [];

    public int Rules => PairStart.Length - 1;

    public int Leaves => splits.Length + 1;

    protected int Root => splits.Length == 0 ? ~0 : 0;

    /// <summary>Reorders the rows leaf by leaf, keeping their order within each, and hands over those of each leaf that has any.</summary>
    public void Route(Span<int> rows, BinnedTable table, RowRouter router, LeafVisitor visit) => Route(Root, rows, table, router, visit);

    /// <summary>Adds the rows to the sums of every leaf and released region, and notes each row's leaf.</summary>
    public abstract void Release(ReadOnlySpan<int> rows, ReleaseSums sums);

    /// <summary>The rule in plain words.</summary>
    public abstract string Describe(BinnedTable table, int rule);

    [MethodImpl(Jit.Hot)]
    private void Route(int node, Span<int> rows, BinnedTable table, RowRouter router, LeafVisitor visit)
    {
        if (rows.IsEmpty)
            return;
        if (node < 0)
        {
            visit(~node, rows);
            return;
        }
        ref Split split = ref splits[node];
        int lefts = router.Partition(rows, table.Columns[split.Column], split.LeftBins);
        Route(split.Left, rows[..lefts], table, router, visit);
        Route(split.Right, rows[lefts..], table, router, visit);
    }
}
