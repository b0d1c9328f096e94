namespace VarPro.ML.Tests.Selecting;

public class CutoffTests
{
    private static readonly VarProResult Validated = RegressionModels
        .Friedman1(600, 12)
        .Select(VarProOptions.Paper with { Cutoff = VarProCutoff.OutOfBagConservative });

    [Theory]
    [InlineData("2.5")]
    [InlineData("validated")]
    [InlineData("smallest")]
    [InlineData("smallest:0.01")]
    [InlineData("top:3")]
    [InlineData("fdr:0.1")]
    [InlineData("oob")]
    [InlineData("oob:conservative")]
    [InlineData("oob:liberal")]
    public void ACutoffReadsBackFromItsText(string text) => Assert.Equal(text, VarProCutoff.Parse(text.ToUpperInvariant()).ToString());

    [Theory]
    [InlineData("2,5", "not a cutoff")]
    [InlineData("-1", "zero or more")]
    [InlineData("NaN", "finite")]
    [InlineData("smallest:-1", "zero or more")]
    [InlineData("top:0", "one or more")]
    [InlineData("fdr:10", "between 0 and 1")]
    public void ABadCutoffIsExplained(string text, string part) => Toy.Refused(() => VarProCutoff.Parse(text), part);

    [Fact]
    public void CuttingAgainChangesOnlyTheSelection()
    {
        VarProResult result = Toy.Linear().Select(),
            none = result.WithCutoff(VarProCutoff.Above(result.Features[0].Importance));

        Assert.Equal(result.Scores(), none.Scores());
        Assert.Empty(none.Selected);
        none.Warns("No feature passed the cutoff");
        Assert.Equal(result.ToJson(), none.WithCutoff(VarProCutoff.Validated).ToJson());
        Assert.Equal(6, result.Top(99).Length);
    }

    [Fact]
    public void TheOutOfBagChoicesFollowTheErrorCurve()
    {
        VarProErrorPoint best = Validated.ErrorCurve.MinBy(point => point.Error)!;
        int[] near =
        [
            .. Validated.ErrorCurve.Where(point => point.Error <= best.Error + best.StandardError).Select(point => point.FeatureCount),
        ];

        Assert.Equal((0, 1), (Validated.ErrorCurve[0].FeatureCount, Math.Round(Validated.ErrorCurve[0].Error, 1)));
        Assert.Equal(near.Min(), Validated.Selected.Count);
        Assert.Equal(near.Max(), Validated.WithCutoff(VarProCutoff.OutOfBagLiberal).Selected.Count);
        Assert.Equal(Validated.Top(5), Validated.WithCutoff(VarProCutoff.OutOfBag).Names());
    }

    [Theory]
    [InlineData("validated", 4)]
    [InlineData("oob", 2)]
    [InlineData("fdr:0.1", 2)]
    public void PureNoiseMostlySelectsNothing(string cutoff, int mostRunsOfTen) =>
        Assert.InRange(
            Enumerable
                .Range(1, 10)
                .Count(seed =>
                    Toy.With(400, 15, seed, (_, noise) => noise).Select(new() { Cutoff = VarProCutoff.Parse(cutoff) }).Selected.Count > 0
                ),
            0,
            mostRunsOfTen
        );

    [Fact]
    public void TheOutOfBagCutoffServesRareClassesAndSurvival()
    {
        var options = new VarProOptions { Cutoff = VarProCutoff.OutOfBag };

        Assert.Equal(
            Toy.Signal,
            Toy.With(1500, 8, 1, (x, _) => x[0] > 1.9 ? "rare"
                    : x[1] > 0 ? "a"
                    : "b")
                .Select(options)
                .Names()
        );
        Assert.Contains("bili", RealData.Cirrhosis.Select(options).Names());
    }

    [Fact]
    public void ErrorControlFindsClearSignals()
    {
        VarProResult result = RegressionModels.Friedman1(1000, 30).Select(new() { Cutoff = VarProCutoff.FalseDiscoveryRate(0.05) });

        Assert.Equal(result.Top(5), result.Names());
        Assert.All(result.Features, feature => Assert.InRange(feature.QValue!.Value, feature.PValue!.Value, 1));
    }

    [Fact]
    public void CutoffsThatNeedWhatTheFitLacksSaySo()
    {
        Toy.Refused(() => Toy.Linear().Select().WithCutoff(VarProCutoff.OutOfBag), "Fit again");
        Toy.Refused(() => Validated.WithCutoff(VarProCutoff.FalseDiscoveryRate(0.1)), "p-values");
        Toy.Refused(() => Toy.Linear().Select(VarProOptions.Paper with { Cutoff = VarProCutoff.FalseDiscoveryRate(0.1) }), "p-values");
    }

    [Fact]
    public void ThePapersPresetRanksByThePapersScore()
    {
        Assert.Equal(("500", "75"), (Validated.Settings["repetitions"], Validated.Settings["rulesPerTree"]));
        Assert.All(Validated.Features, feature => Assert.Equal(feature.PaperScore, feature.Importance));
    }
}
