using VarPro.ML.Evaluation;

namespace VarPro.ML.Tests.Judging;

/// <summary>The search on made-up scores, whose right answer can be read off.</summary>
public class SetSearchTests
{
    [Fact]
    public void ItFindsWhereARisingScoreLevelsOff() => RandomTables.ForSeeds(200, random =>
        {
            int all = random.Next(1, 40);
            int needed = random.Next(1, all + 1);

            Assert.Equal(needed, Kept(all, safe: all, guess: random.Next(1, all + 1), size => (0.02 * Math.Min(size, needed), 0)));
        });

    [Fact]
    public void WithTooFewTriesItErrsOnTheSideOfMore() => RandomTables.ForSeeds(200, random =>
        {
            int needed = random.Next(1, 20_000);

            Assert.InRange(
                Kept(20_000, safe: 1, guess: random.Next(1, 50), size => (size >= needed ? 0.5 : 0, 0)),
                needed,
                1.2 * needed + 1
            );
        });

    [Theory]
    [InlineData(0.0015, 0, 1, 3)]
    [InlineData(0.003, 0.001, 1, 20)]
    [InlineData(0.003, 0.004, 1, 3)]
    [InlineData(0.008, 0.05, 1, 20)]
    [InlineData(-0.01, 0.05, 8, 8)]
    [InlineData(-0.05, 0.05, 8, 3)]
    public void ASmallerSetIsKeptWithinNoiseButNotOnLuck(double loss, double error, int safe, int kept) =>
        Assert.Equal(kept, Kept(20, safe, guess: 3, size => size < 3 ? (0, error) : size < 20 ? (0.5 - loss, error) : (0.5, 0)));

    private static int Kept(int all, int safe, int guess, Func<int, (double Merit, double Error)> scoreOf)
    {
        MetricScore Score(int size)
        {
            (double merit, double error) = scoreOf(size);
            return new(merit, [merit + error, merit - error]);
        }
        int[] order = [.. Enumerable.Range(0, all)];
        var standard = new Standard(VarProCutoff.Validated, VarProMetric.RSquared, safe);
        var search = new SetSearch(sets => Score(sets[0].Length), Score(all), [new Proposal(order, [order], [])], (1, all), standard);
        search.Run(guess, tries: 9);
        return search.Choice!.Variables.Length;
    }
}
