using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;
using static VarPro.ML.Tests.Support.RandomTables;

namespace VarPro.ML.Tests.Engine;

public class TreeGrowerTests
{
    [Fact]
    public void ANumericSplitIsTheBestOfEveryThresholdWithMissingOnEitherSide() => ForSeeds(150, random =>
        {
            BinnedTable table = Table(random, random.Next(20, 90), random.Next(1, 12));
            float[][] outputs = Draws.Repeat(random.Next(1, 6), () => Draws.Repeat(table.Rows, () => (float)random.Normal()));
            int[] numeric = [.. Enumerable.Range(0, table.Columns.Length).Where(column => !table.Columns[column].IsCategorical)];
            double best = (
                from column in numeric.Select(index => table.Columns[index])
                from last in Enumerable.Range(0, column.BinCount)
                from missingLeft in new[] { false, true }
                select Gain(table, outputs, row => column.BinAt(row) == 0 ? missingLeft : column.BinAt(row) <= last)
            )
                .DefaultIfEmpty()
                .Max();

            Assert.Equal(best, GainOfStump(table, outputs, numeric), 1e-3);
        });

    [Fact]
    public void ACategoricalSplitIsTheBestOfEverySubset() => ForSeeds(60, random =>
        {
            byte[] levels = Draws.Repeat(200, () => (byte)random.Next(7));
            double[] means = random.Normals(7);
            var table = new BinnedTable(
                200,
                [BinnedColumn.Dense(BinScale.Categorical("c", ["a", "b", "c", "d", "e", "f"]), levels)],
                [0],
                1
            )
            {
                Weights = Draws.Repeat(200, () => 0.5f + random.Next(3)),
                Units = RowUnits.SingleRows(200),
            };
            float[][] outputs = [Array.ConvertAll(levels, level => (float)(3 * means[level] + random.Normal()))];
            double best = Enumerable.Range(0, 128).Max(subset => Gain(table, outputs, row => (subset >> levels[row] & 1) == 1));

            Assert.Equal(best, GainOfStump(table, outputs, [0]), 1e-3);
        });

    [Fact]
    public void ColumnsAreDrawnInProportionToTheirWeights()
    {
        var sampler = new ColumnSampler([1, 0, 3, 6]);
        var random = new Rng(1, RandomStream.PaperTrees);
        var (counts, drawn) = (new double[4], new int[1]);
        for (int draw = 0; draw < 100_000; draw++)
        {
            sampler.Draw(drawn, new bool[4], ref random);
            counts[drawn[0]] += 1e-5;
        }

        Assert.Equal([0.1, 0, 0.3, 0.6], counts.Select(share => Math.Round(share, 2)));
    }

    [Fact]
    public void ASplitHoldsOutItsShareAndKeepsGroupsWhole()
    {
        int[] unitOfRow = [.. Enumerable.Range(0, 3000).Select(row => row % 1000)],
            rows = new int[3000];
        var splits = RowSplits.Subsamples(
            new RowUnits(unitOfRow, 1000),
            19,
            RowSplits.FullRing,
            RandomStream.PaperSplits,
            new FitContext(1, 2)
        );

        for (int split = 0; split < splits.Count; split++)
        {
            int growing = splits.Arrange(split, rows).Growing.End.Value;
            Assert.Equal(3 * 632, growing);
            Assert.Equal(Enumerable.Range(0, 3000), rows.Order());
            Assert.Empty(rows[..growing].Select(row => unitOfRow[row]).Intersect(rows[growing..].Select(row => unitOfRow[row])));
        }
        Assert.All(rows, row => Assert.InRange(Enumerable.Range(0, 19).Count(split => splits.IsHeldOut(split, row)), 6, 7));
    }

    private static double GainOfStump(BinnedTable table, float[][] outputs, int[] columns)
    {
        var random = new Rng(1, RandomStream.PaperTrees);
        // One draw can miss a column, so the best of several stumps is taken.
        var sampler = new ColumnSampler([
            .. Enumerable.Range(0, table.Columns.Length).Select(column => columns.Contains(column) ? 1.0 : 0),
        ]);
        var grower = new TreeGrower(table, new RowRouter(table), default);
        return Enumerable
            .Range(0, 8)
            .Max(_ =>
            {
                RuleTree tree = grower.Grow(
                    Indices.Upto(table.Rows),
                    outputs,
                    new TreeShape(1, 2, 0.1f, table.Columns.Length),
                    sampler,
                    ref random
                );
                return Gain(table, outputs, row => tree.RuleOf(table, row) == 0);
            });
    }

    private static double Gain(BinnedTable table, float[][] outputs, Func<int, bool> goesLeft)
    {
        double Spread(int[] rows) =>
            outputs.Sum(output =>
                table.Mean(rows, output) is var mean ? rows.Sum(row => table.Weights[row] * Math.Pow(output[row] - mean, 2)) : 0
            );
        int[] all = Indices.Upto(table.Rows);
        return Spread(all) - all.GroupBy(goesLeft).Sum(side => Spread([.. side]));
    }
}
