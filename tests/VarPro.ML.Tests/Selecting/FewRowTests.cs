using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Tests.Selecting;

/// <summary>Tables with far more columns than rows, such as arrays of genes.</summary>
public class FewRowTests
{
    [Fact]
    public void CausesOutrankTheGenesThatMoveWithThem()
    {
        Dataset[] arrays = [.. Enumerable.Range(1, 6).Select(Genes)];
        double Mean(VarProOptions options) => arrays.Average(data => Accuracy.Of(data.Select(options), data.Signal).AucPr);

        Assert.InRange(Mean(new VarProOptions()), 0.97, 1);
        Assert.InRange(Mean(VarProOptions.Paper), 0.9, 1);
    }

    [Fact]
    public void TheLassoVouchesForNothingInNoise()
    {
        var fixedCutoff = new VarProOptions { Cutoff = VarProCutoff.Above(2) };
        int Picks(int seed) => Toy.With(60, 3000, seed, (_, noise) => noise > 0).Select(fixedCutoff).Selected.Count;

        Assert.InRange(Enumerable.Range(1, 8).Average(Picks), 0, 1);
    }

    [Fact]
    public void WithNoSignOfWhichColumnsPredictNoMoreAreKeptThanThereAreRows()
    {
        int[] kept = [.. Enumerable.Range(1, 8).Select(seed => Toy.With(50, 1000, seed, (_, noise) => noise > 0).Select().Selected.Count)];

        Assert.Equal(50, kept.Max());
    }

    [Theory]
    [InlineData(30.0, true)]
    [InlineData(3e38, false)]
    [InlineData(double.PositiveInfinity, false)]
    public void ATermFollowsTheValuesUnlessOneOfThemWouldFlattenTheRest(double largest, bool followsValues)
    {
        double[] values = [.. Enumerable.Range(0, 19).Select(value => value * value / 20.0), largest];
        BinScale scale = BinScale.Quantiles("x", [.. values], isWholeColumn: true);
        var table = new BinnedTable(20, [BinnedColumn.Dense(scale, Array.ConvertAll(values, scale.BinOf))], [0], 1)
        {
            Weights = Draws.Repeat(20, () => 1f),
            Units = RowUnits.SingleRows(20),
        };

        float[] term = table.LinearTerms[0].OnValues().Values(new float[20]);

        double[] expected = followsValues ? values : [.. Indices.Upto(20).Select(rank => (double)rank)];
        double mean = expected.Average();
        double deviation = Math.Sqrt(expected.Average(value => (value - mean) * (value - mean)));
        Assert.All(expected.Zip(term), pair => Assert.Equal((pair.First - mean) / deviation, pair.Second, 0.02));
    }

    /// <summary>Three families of 100 skewed genes. The first of each family is a cause.</summary>
    private static Dataset Genes(int seed)
    {
        Random random = Draws.For("genes", seed);
        double[] Row() => [.. Draws.Repeat(3, () => random.Normals(100, 0.9)).SelectMany(family => family).Select(Math.Exp)];
        double[][] x = Draws.Repeat(100, Row);
        int[] causes = [.. Enumerable.Range(0, 3).Select(family => 100 * family)];
        return Dataset.Of(
            x, Array.ConvertAll(x, row => causes.Sum(cause => row[cause]) + 0.5 * random.Normal()), [.. causes.Select(cause => cause + 1)]
        );
    }
}
