using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static VarPro.ML.Tests.Support.RandomTables;

namespace VarPro.ML.Tests.Engine;

public class AdditiveModelTests
{
    [Fact]
    public void WholeBasesFitWhatBackfittingTheBinMeansFits() => ForSeeds(25, random =>
        {
            BinnedTable table = Table(random, 300, 3);
            float[] label = Draws.Repeat(table.Rows, () => (float)random.Normal());
            Kernels.Centre(label, table.Weights);
            double[] residuals = Array.ConvertAll(label, value => (double)value);
            for (int sweep = 0; sweep < 60; sweep++)
            {
                foreach (IGrouping<byte, int> bin in table.Columns.SelectMany(column => Indices.Upto(table.Rows).GroupBy(column.BinAt)))
                {
                    double mean = bin.Sum(row => table.Weights[row] * residuals[row]) / table.Weight([.. bin]);
                    foreach (int row in bin)
                        residuals[row] -= mean;
                }
            }

            // A term that comes twice, and one that leaves again, must change nothing.
            var bases = new Bases(table);
            Term[] terms =
            [
                .. new[] { bases.Of(0), bases.OfPair(0, 1), bases.Of(1), bases.Of(2), bases.Of(0) }.Select(basis => new Term(
                    basis,
                    basis.Size
                )),
            ];
            float[] fitted = new AdditiveModel(Response.Of(bases, [label], null))
                .With(terms)
                .Without(term => term.Basis.Cells.IsPair)
                .Fitted(table.Borrow())[0];

            Assert.All(Indices.Upto(table.Rows), row => Assert.Equal(label[row] - residuals[row], fitted[row], 2e-3));
        });

    [Fact]
    public void ProductsOfBasesAreTheirWeightedSumsOverTheRows() => ForSeeds(60, random =>
        {
            BinnedTable table = Table(random, 150, 3);
            var bases = new Bases(table);
            Basis[] all = [bases.Of(0), bases.Of(1), bases.OfPair(0, 1), bases.OfPair(1, 2)];
            float[] Values(Basis basis, int function) =>
                Array.ConvertAll(basis.Cells.OfRows(new byte[table.Rows]).ToArray(), cell => basis.Functions[function][cell]);
            foreach (Cells pair in all[2..].Select(basis => basis.Cells))
            {
                byte[] cells = pair.OfRows(new byte[table.Rows]).ToArray();
                (byte, byte) BinsOf(int row) => (table.Columns[pair.Columns[0]].BinAt(row), table.Columns[pair.Columns[1]].BinAt(row));
                Assert.All(Indices.Upto(table.Rows).GroupBy(BinsOf), alike => Assert.Single(alike.DistinctBy(row => cells[row])));
            }

            foreach ((Basis ours, Basis theirs) in from ours in all from theirs in all where theirs.Size > 0 select (ours, theirs))
            {
                float[] weighted = [.. Values(theirs, 0).Zip(table.Weights, (value, weight) => value * weight)];
                for (int function = 0; function < ours.Size; function++)
                {
                    double product = Values(ours, function).Zip(weighted, (own, other) => (double)own * other).Sum();
                    Assert.Equal(product, ours.Products(theirs, 0)[function * Kernels.Lanes], 1e-4);
                    Assert.Equal(product, ours.Dot(weighted)[function], 1e-4);
                }
            }
        });

    [Fact]
    public void TwoClassesGivePearsonsChiSquareAndTheLogOddsRatio()
    {
        // A two by two table: 30 of 40 in one group, and 15 of 60 in the other.
        BinnedTable table = TwoGroups(40, 60);
        Output classes = Output.Standardised([.. Enumerable.Range(0, 100).Select(row => row is < 30 or >= 85 ? 1.0 : 0)], table.Weights);
        var family = new Family(table, new Target(VarProTask.Classification, ["no", "yes"], [classes.Values], [classes]));
        AdditiveModel empty = family.Empty();

        TermTest test = empty.Test(empty.Response.Bases.Of(0));
        float[] fitted = family.Refit(empty.With(test.Term)).Fitted(table.Borrow())[0];

        Assert.Equal(100.0 * Math.Pow(30 * 45 - 10 * 15, 2) / (40 * 60 * 45 * 55), test.ChiSquare, 1e-3);
        Assert.Equal(Math.Log(30.0 / 10 / (15.0 / 45)), fitted[0] - fitted[^1], 0.01);
    }

    [Fact]
    public void SurvivalGivesCoxsEstimateOnTheLeukaemiaTrial()
    {
        // Freireich's remission times on placebo and on 6-MP, negative if censored. With Breslow's ties the log hazard ratio is 1.509.
        int[] weeks =
        [
            .. new[] { 1, 1, 2, 2, 3, 4, 4, 5, 5, 8, 8, 8, 8, 11, 11, 12, 12, 15, 17, 22, 23 },
            .. new[] { 6, 6, 6, -6, 7, -9, 10, -10, -11, 13, 16, -17, -19, -20, 22, 23, -25, -32, -32, -34, -35 },
        ];
        BinnedTable table = TwoGroups(21, 21);
        var times = new SurvivalTimes(
            [.. weeks.Select(week => (double)Math.Abs(week))],
            [.. weeks.Select(week => week > 0)],
            table.Weights
        );
        var family = new Family(
            table,
            new Target(
                VarProTask.Survival,
                [""],
                [
                    [],
                ],
                []
            )
            {
                Survival = times,
            }
        );
        AdditiveModel model = family.Empty();

        float[] fitted = family.Refit(model.With(new Term(model.Response.Bases.Of(0), 1))).Fitted(table.Borrow())[0];

        Assert.Equal(1.509, fitted[0] - fitted[^1], 0.05);
    }

    private static BinnedTable TwoGroups(int first, int second) =>
        new(
            first + second,
            [
                BinnedColumn.Dense(
                    BinScale.Numeric("group", [0]),
                    [.. Enumerable.Repeat((byte)1, first), .. Enumerable.Repeat((byte)2, second)]
                ),
            ],
            [0],
            1
        )
        {
            Weights = [.. Enumerable.Repeat(1f, first + second)],
            Units = RowUnits.SingleRows(first + second),
        };
}
