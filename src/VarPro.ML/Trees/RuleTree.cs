using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>A tree whose every leaf is a rule.</summary>
internal sealed class RuleTree : RuleSet
{
    [MethodImpl(Jit.Hot)]
    public RuleTree(Split[] splits, int[] variableOfColumn)
        : base(splits)
    {
        // Two walks: the first counts each leaf's distinct variables, the second writes them.
        PairStart = new int[splits.Length + 2];
        Span<int> path = splits.Length < 256 ? stackalloc int[splits.Length] : new int[splits.Length];
        ListPairs(Root, path, 0, variableOfColumn, write: false);
        for (int leaf = 0; leaf <= splits.Length; leaf++)
            PairStart[leaf + 1] += PairStart[leaf];
        PairVariable = new int[PairStart[^1]];
        ListPairs(Root, path, 0, variableOfColumn, write: true);
    }

    [MethodImpl(Jit.Hot)]
    public int RuleOf(BinnedTable table, int row)
    {
        BinnedColumn[] columns = table.Columns;
        int node = Root;
        while (node >= 0)
        {
            ref Split split = ref Splits[node];
            int goesLeft = -split.LeftBins.Bit(columns[split.Column].BinAt(row));
            node = (split.Left & goesLeft) | (split.Right & ~goesLeft);
        }
        return ~node;
    }

    /// <summary>
    /// One descent serves every variable. A node holds its own rows, then one run of rows for each ancestor: those that
    /// took the wrong side there and have since broken conditions on no other variable.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public override void Release(ReadOnlySpan<int> rows, ReleaseSums sums)
    {
        rows.CopyTo(sums.RowBuffer);
        Descend(Root, [new Run(-1, 0, rows.Length)], sums);
    }

    public override string Describe(BinnedTable table, int rule)
    {
        var conditions = new List<(int Column, BinSet Bins, bool Inside)>();
        for (int node = ~rule, parent; (parent = Array.FindIndex(Splits, s => s.Left == node || s.Right == node)) >= 0; node = parent)
            conditions.Insert(0, (Splits[parent].Column, Splits[parent].LeftBins, Splits[parent].Left == node));
        return string.Join(
            " and ",
            conditions
                .GroupBy(condition => condition.Column)
                .Select(same => ConditionText.Describe(table.Columns[same.Key], bin => same.All(c => c.Bins.Contains(bin) == c.Inside)))
        );
    }

    [MethodImpl(Jit.Hot), SkipLocalsInit]
    private void Descend(int node, ReadOnlySpan<Run> runs, ReleaseSums sums)
    {
        int[] rows = sums.RowBuffer;
        if (node < 0)
        {
            sums.AddInside(~node, rows.AsSpan(runs[0].Start, runs[0].Count));
            foreach (Run run in runs[1..])
            {
                int pair = PairStart[~node];
                while (PairVariable[pair] != run.Variable)
                    pair++;
                sums.AddReleased(pair, rows.AsSpan(run.Start, run.Count));
            }
            return;
        }

        ref Split split = ref Splits[node];
        BinnedColumn column = sums.Table.Columns[split.Column];
        int variable = sums.Table.VariableOfColumn[split.Column];
        bool shallow = runs.Length < 64;
        Span<Run> left = shallow ? stackalloc Run[runs.Length + 1] : new Run[runs.Length + 1];
        Span<Run> right = shallow ? stackalloc Run[runs.Length + 1] : new Run[runs.Length + 1];
        for (int i = 0; i < runs.Length; i++)
        {
            // Partitioning in place is safe: runs of the two children are either the same range or disjoint.
            Run run = left[i] = right[i] = runs[i];
            if (run.Variable == variable || run.Count == 0)
                continue;
            int lefts = sums.Router.Partition(rows.AsSpan(run.Start, run.Count), column, split.LeftBins);
            left[i] = new Run(run.Variable, run.Start, lefts);
            right[i] = new Run(run.Variable, run.Start + lefts, run.Count - lefts);
        }
        left[^1] = new Run(variable, right[0].Start, right[0].Count);
        right[^1] = new Run(variable, left[0].Start, left[0].Count);
        Descend(split.Left, left, sums);
        Descend(split.Right, right, sums);
    }

    [MethodImpl(Jit.Hot)]
    private void ListPairs(int node, Span<int> path, int distinct, int[] variableOfColumn, bool write)
    {
        if (node < 0)
        {
            if (write)
                path[..distinct].CopyTo(PairVariable.AsSpan(PairStart[~node]));
            else
                PairStart[~node + 1] = distinct;
            return;
        }
        int variable = variableOfColumn[Splits[node].Column];
        if (!path[..distinct].Contains(variable))
            path[distinct++] = variable;
        ListPairs(Splits[node].Left, path, distinct, variableOfColumn, write);
        ListPairs(Splits[node].Right, path, distinct, variableOfColumn, write);
    }

    private readonly struct Run(int variable, int start, int count)
    {
        public readonly int Variable = variable,
            Start = start,
            Count = count;
    }
}
