using VarPro.ML.Input;
using VarPro.ML.Trees;

namespace VarPro.ML.Tests.Support;

/// <summary>Random binned tables and trees for property tests.</summary>
internal static class RandomTables
{
    /// <summary>Checks a property on a fixed series of seeds. A failure names its seed.</summary>
    public static void ForSeeds(int count, Action<Random> property)
    {
        for (int seed = 0; seed < count; seed++)
        {
            if (Record.Exception(() => property(Draws.For("property", seed))) is { } failure)
                Assert.Fail($"Seed {seed}: {failure}");
        }
    }

    /// <summary>Numeric, categorical and sparse columns with missing values, uneven weights, and columns that share a variable.</summary>
    public static BinnedTable Table(Random random, int rows, int columns)
    {
        int variables = random.Next(Math.Max(1, columns - 2), columns + 1);
        return new BinnedTable(
            rows,
            Draws.Repeat(columns, () => Column(random, rows)),
            [.. Enumerable.Range(0, columns).Select(column => column % variables)],
            variables
        )
        {
            Weights = Draws.Repeat(rows, () => 0.25f * random.Next(1, 9)),
            Units = RowUnits.SingleRows(rows),
        };
    }

    /// <summary>Any splits at all, so that a variable often comes twice on a path and regions are sometimes empty.</summary>
    public static RuleTree Tree(Random random, BinnedTable table, int depth)
    {
        var splits = new List<Split>();
        int leaves = 0;
        Grow(depth);
        return new RuleTree([.. splits], table.VariableOfColumn);

        int Grow(int levels)
        {
            if (levels == 0 || random.Next(6) == 0)
                return ~leaves++;
            int index = splits.Count;
            var split = new Split { Column = random.Next(table.Columns.Length) };
            for (int bin = 0; bin < table.Columns[split.Column].BinCount; bin++)
            {
                if (random.Next(2) == 0)
                    split.LeftBins.Add(bin);
            }
            splits.Add(split);
            (split.Left, split.Right) = (Grow(levels - 1), Grow(levels - 1));
            splits[index] = split;
            return index;
        }
    }

    /// <summary>By the paper's definition: the rows that meet every condition of a leaf except those on the released variable.</summary>
    public static int[] Region(BinnedTable table, RuleTree tree, int leaf, int released, IEnumerable<int> rows)
    {
        Split[] splits = tree.Splits.ToArray();
        for (
            int node = ~leaf, parent;
            (parent = Array.FindIndex(splits, split => split.Left == node || split.Right == node)) >= 0;
            node = parent
        )
        {
            (Split split, bool left) = (splits[parent], splits[parent].Left == node);
            if (table.VariableOfColumn[split.Column] != released)
                rows = rows.Where(row => split.LeftBins.Contains(table.Columns[split.Column].BinAt(row)) == left);
        }
        return [.. rows];
    }

    public static double Weight(this BinnedTable table, int[] rows) => rows.Sum(row => (double)table.Weights[row]);

    public static double Mean(this BinnedTable table, int[] rows, float[] values) =>
        rows.Sum(row => (double)table.Weights[row] * values[row]) / table.Weight(rows);

    private static BinnedColumn Column(Random random, int rows)
    {
        int kind = random.Next(4),
            bins = random.Next(2, kind == 0 ? 6 : 12),
            first = random.Next(2);
        BinScale scale =
            kind == 0
                ? BinScale.Categorical("c", [.. Enumerable.Range(0, bins).Select(level => $"level{level}")])
                : BinScale.Numeric("n", [.. Enumerable.Range(0, bins - 1).Select(edge => (double)edge)]);
        byte[] values = Draws.Repeat(rows, () => (byte)(kind == 1 && random.Next(3) > 0 ? 1 : random.Next(first, bins + 1)));
        int[] filled = [.. Enumerable.Range(0, rows).Where(row => values[row] != 1)];
        return kind == 1
            ? BinnedColumn.Sparse(scale, filled, Array.ConvertAll(filled, row => values[row]), 1, rows)
            : BinnedColumn.Dense(scale, values);
    }
}
