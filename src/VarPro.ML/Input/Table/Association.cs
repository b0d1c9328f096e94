namespace VarPro.ML.Input;

/// <summary>How nearly two variables are copies, from 0 to 1, going by their first columns.</summary>
internal static class Association
{
    private const int MostRows = 4000;

    /// <summary>The squared correlation of two columns of numbers. Categories are as alike as each tells of the other.</summary>
    public static double Of(BinnedTable table, int variable, int other)
    {
        (BinnedColumn first, BinnedColumn second) = (table.Columns[table.ColumnsOf(variable)[0]], table.Columns[table.ColumnsOf(other)[0]]);
        int count = Math.Min(table.Rows, MostRows);
        int[] rows = [.. Enumerable.Range(0, count).Select(place => (int)((long)place * table.Rows / count))];
        (byte[] firstBins, byte[] others) = (Array.ConvertAll(rows, first.BinAt), Array.ConvertAll(rows, second.BinAt));
        return first.IsCategorical || second.IsCategorical
            ? Math.Min(Told(firstBins, others), Told(others, firstBins))
            : SquaredCorrelation(firstBins, others);
    }

    private static double SquaredCorrelation(byte[] first, byte[] second)
    {
        static double Covariance(byte[] a, byte[] b) => a.Zip(b, (x, y) => x * y).Average() - a.Average(x => x) * b.Average(y => y);
        return Math.Pow(Covariance(first, second), 2) / (Covariance(first, first) * Covariance(second, second));
    }

    /// <summary>Goodman and Kruskal's tau: how much more often two rows share a bin when they share the other column's.</summary>
    private static double Told(byte[] bins, byte[] by)
    {
        static double Matches(IEnumerable<byte> some) => some.GroupBy(bin => bin).Sum(same => Math.Pow(same.Count(), 2)) / some.Count();
        double chance = Matches(bins);
        return (bins.Zip(by).GroupBy(row => row.Second, row => row.First).Sum(Matches) - chance) / (bins.Length - chance);
    }
}
