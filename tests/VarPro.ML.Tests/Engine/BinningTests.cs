using VarPro.ML.Input;
using VarPro.ML.Support;
using static VarPro.ML.Tests.Support.RandomTables;

namespace VarPro.ML.Tests.Engine;

public class BinningTests
{
    private static readonly double[] Oddities =
    [
        double.NaN,
        double.PositiveInfinity,
        double.NegativeInfinity,
        0,
        -0.0,
        double.MaxValue,
        double.MinValue,
        double.Epsilon,
    ];

    [Fact]
    public void TheRadixSortAgreesWithTheFrameworks() => ForSeeds(100, random =>
        {
            double[] values = Values(random),
                expected = [.. values.Where(value => !double.IsNaN(value)).Order()];

            Assert.Equal(expected, RadixSort.SortPresent(values).ToArray());
        });

    [Fact]
    public void AValuesBinIsOneMoreThanTheEdgesBelowIt() => ForSeeds(100, random =>
        {
            double[] values = Values(random);
            BinScale scale = BinScale.Quantiles("x", [.. values], isWholeColumn: random.Next(2) == 0);
            var bins = new byte[values.Length];

            scale.BinAll(values, bins);

            Assert.InRange(scale.BinCount, 2, 64);
            Assert.Equal(
                values.Select(value => double.IsNaN(value) ? 0 : 1 + scale.Edges.Count(edge => edge < value)),
                bins.Select(bin => (int)bin)
            );
            Assert.Equal(bins, values.Select(scale.BinOf));
        });

    [Fact]
    public void FewDistinctValuesEachGetABinHoweverRare()
    {
        double[] values = [.. Enumerable.Repeat(5.0, 1000), 1, 9, 7];

        Assert.Equal([1, 5, 7], BinScale.Quantiles("x", values, isWholeColumn: true).Edges);
    }

    private static double[] Values(Random random)
    {
        int digits = random.Next(4);
        return Draws.Repeat(random.Next(1, 400), () =>
            random.Next(10) == 0 ? Oddities[random.Next(Oddities.Length)] : Math.Round(random.Normal(), digits)
        );
    }
}
