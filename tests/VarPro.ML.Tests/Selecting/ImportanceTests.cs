using VarPro.ML.Importance;

namespace VarPro.ML.Tests.Selecting;

/// <summary>What the default importance is made of.</summary>
public class ImportanceTests
{
    private static readonly VarProOptions At2 = new() { Cutoff = VarProCutoff.Above(2) };

    [Theory]
    [InlineData(16, 1, 2)] // Release's z is at most the root of the gain: 4.
    [InlineData(32, 8, 2)] // Otherwise it is the gain over its standard error.
    [InlineData(-3, 256, 2)] // The doubt is the least that it can be.
    [InlineData(0, 0, 0)]
    public void ItIsTheGeometricMeanOfTwoZs(double gain, double error, double rootOfReleaseZ) =>
        Assert.Equal(
            0.5 * rootOfReleaseZ * 3,
            new ImportanceFormula(Scale: 0.5, Doubt: 1, Guidance: 0).Importance(new ReleaseGain(gain, error), testZ: Math.Sqrt(80)),
            1e-9
        );

    [Fact]
    public void ReleaseFindsAThreeWayInteractionThatTheTestCannotSee()
    {
        VarProResult result = Toy.With(6000, 5, 1, (x, noise) => Math.Sign(x[0] * x[1] * x[2]) + 0.2 * noise).Select(At2);

        Assert.All(["x0001", "x0002", "x0003"], name => Assert.True(result[name] is { Importance: > 4, QValue: > 0.1 }));
        Assert.All(["x0004", "x0005"], name => Assert.InRange(result[name].Importance, 0, 3));
    }

    [Fact]
    public void AFeatureThatNoRuleMentionsIsNeverSplit()
    {
        // A leaf holds five rows or more, so no tree can set these two apart.
        Dataset data = Toy.Linear().With("rare", Enumerable.Range(0, 300).Select(row => row < 2 ? 1f : 0).ToArray());

        VarProResult result = data.Select();

        Assert.Equal((FeatureStatus.NeverSplit, 0, 0), (result["rare"].Status, result["rare"].Importance, result["rare"].Share));
        Assert.Equal(FeatureStatus.BelowCutoff, result["x0003"].Status);
    }

    [Fact]
    public void NoiseInANearlyExactTableStaysBelow2() => RandomTables.ForSeeds(6, random =>
        {
            double[] prices = [5, 20, 95, -40];
            int[] shops = Draws.Repeat(600, () => random.Next(prices.Length));
            double[][] x = Draws.Repeat(600, () => random.Normals(3));
            double[] label = [.. shops.Zip(x, (shop, row) => prices[shop] + 5 * row[0] + 0.1 * random.Normal())];

            VarProResult result = Dataset.Of(x, label, []).With("shop", Array.ConvertAll(shops, shop => $"s{shop}")).Select(At2);

            Assert.Equal(["shop", "x0001"], result.Names());
        });

    [Fact]
    public void NoiseBesideOneNearlyExactStepSeldomPasses()
    {
        int Picks(int seed) => Toy.With(1500, 4, seed, (x, noise) => (x[0] > 0.7 ? 10 : 0) + 0.3 * noise).Select(At2).Selected.Count - 1;

        Assert.InRange(Enumerable.Range(1, 6).Sum(Picks), 0, 1);
    }

    [Fact]
    public void NoiseBesideExactClassesSeldomPasses()
    {
        // A few misjudged rows make all of the noise, so a gain is far less sure than its size suggests. There are 48 noise features.
        int Picks(int seed) =>
            Toy.With(3000, 8, seed, (x, _) => (x[0] > 0.4 ? 2 : 0) + (x[1] > 0 ? "a" : "b")).Select(At2).Names().Except(Toy.Signal).Count();

        Assert.InRange(Enumerable.Range(1, 8).Sum(Picks), 0, 4);
    }

    [Fact]
    public void GuidanceVouchesForCorrelatedCausesThatFewRowsCannotProve()
    {
        // There are 30 causes in all.
        Dataset[] tables = [.. Enumerable.Range(1, 3).Select(PaperModels.Survival(500, 0.5).Draw)];
        int Found(VarProOptions options) => tables.Sum(data => data.Select(options).Names().Intersect(data.Signal).Count());

        Assert.InRange(Found(At2), 28, 30);
        Assert.InRange(Found(At2 with { UseGuidance = false }), 0, 22);
    }

    [Fact]
    public void GuidanceDoesNotVouchForProxiesThatTheTestRulesOut()
    {
        // There are 18 proxies in all.
        Dataset[] tables = Array.ConvertAll(HardCases.Proxies, scenario => scenario.Draw(1));

        Assert.InRange(tables.Sum(data => data.Select(At2).Names().Except(data.Signal).Count()), 0, 4);
    }

    [Fact]
    public void ARareValueOfALargeTableGetsATreeOfItsOwn()
    {
        // A tree's sample holds one or two of these 40 rows.
        Dataset data = Toy.With(60_000, 4, 1, (x, noise) => x[0] + x[1] + noise);
        float[] flag = [.. Enumerable.Range(0, 60_000).Select(row => row % 1500 == 0 ? 1f : 0)];
        data = data.With("flag", flag) with { Label = data.Numbers("Label").Zip(flag, (label, rare) => label + 3 * rare).ToArray() };

        Assert.Equal(["flag", "x0001", "x0002"], data.Select().Names());
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(3)]
    public void SharesAreEachTermsPartOfTheExplainedVariance(double noiseSize)
    {
        // The terms' variances are 4, 1, 2 and 3.
        Dataset data = Toy.With(6000, 20, 1, (x, noise) =>
            2 * x[0] + Math.Sign(x[1]) + 2 * Math.Sin(2 * x[2]) + Math.Sqrt(3 / (1 - 2 / Math.PI)) * Math.Abs(x[3]) + noiseSize * noise
        );
        double[] shares = [0.4, 0.1, 0.2, 0.3, .. new double[16]];

        VarProResult result = data.Select();

        Assert.Equal(1, result.Features.Sum(feature => feature.Share!.Value), 1e-9);
        Assert.All(shares.Index(), share => Assert.Equal(share.Item, result[Dataset.NameOf(share.Index + 1)].Share!.Value, 0.05));
    }

    [Fact]
    public void AProductsShareIsSplitBetweenItsFactors()
    {
        VarProResult result = Toy.With(6000, 4, 1, (x, noise) => Math.Sign(x[0] * x[1]) + x[2] + 0.3 * noise).Select();

        Assert.All([("x0001", 0.25), ("x0002", 0.25), ("x0003", 0.5)], each =>
            Assert.Equal(each.Item2, result[each.Item1].Share!.Value, 0.05)
        );
    }

    [Fact]
    public void TheShareIsInTheReportTheViewAndTheFile()
    {
        VarProResult result = Toy.With(2000, 3, 1, (x, _) => Math.Sign(x[0])).Select();

        Assert.Contains("<td>100.0%</td>", Reports.VarProReport.ToHtml(result), StringComparison.Ordinal);
        Assert.Equal(1, Microsoft.ML.Data.ColumnCursorExtensions.GetColumn<double>(result.ToDataView(), "Share").First(), 1e-3);
        Assert.Equal(1, System.Text.Json.Nodes.JsonNode.Parse(result.ToJson())!["features"]![0]!["share"]!.GetValue<double>(), 1e-3);
    }
}
