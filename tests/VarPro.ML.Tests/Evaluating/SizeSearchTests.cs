using VarPro.ML.Evaluation;

namespace VarPro.ML.Tests.Evaluating;

/// <summary>The search for a size on made-up figures, whose right answer can be read off.</summary>
public class SizeSearchTests
{
    [Fact]
    public void ItFindsASizeThatIsEnoughAndNotMuchMore() => RandomTables.ForSeeds(200, random =>
        {
            int all = (int)Math.Pow(20_000, random.NextDouble());
            int needed = random.Next(1, all + 1);

            Assert.InRange(SizeSearch.Fewest(1, random.Next(1, 50), all, size => size >= needed), needed, 1.18 * needed);
        });

    [Fact]
    public void WithTooFewTriesItErrsOnTheSideOfMore() => RandomTables.ForSeeds(200, random =>
        {
            (int needed, int tries) = (random.Next(1, 20_000), random.Next(4));

            Assert.InRange(SizeSearch.Fewest(1, random.Next(1, 50), 20_000, size => tries-- > 0 ? size >= needed : null), needed, 20_000);
        });

    [Theory]
    [InlineData(0.69, 5)]
    [InlineData(0.55, 4)]
    [InlineData(0.45, 4)]
    [InlineData(0.25, 1)]
    [InlineData(0.8, null)]
    public void AGoodFigureBeforeABadOneIsTakenForLuck(double wanted, int? size) =>
        Assert.Equal(size, SizeSearch.Smallest([0, 0.3, 0.5, 0.4, 0.6, 0.7, 0.7, 0.5], wanted));
}
