namespace VarPro.ML.Tests.Selecting;

/// <summary>Labels whose few largest values hold most of their variance.</summary>
public class LongTailTests
{
    [Fact]
    public void AFeatureThatSetsTheSizeOfTheTailIsKept()
    {
        Dataset data = Toy.With(3000, 7, 1, (x, noise) => x[0] + 0.3 * noise + (x[1] > 1.88 ? 200 + 100 * Math.Sign(x[2]) : 0));

        VarProResult result = data.Select();

        Assert.Equal(["x0001", "x0002", "x0003"], result.Names());
        Assert.Equal(result.Names(), result.WithCutoff(VarProCutoff.FalseDiscoveryRate(0.01)).Names());
        Assert.Empty(result.Warnings);

        // Without the size the skill would be 0.8. The first feature holds a thousandth of the variance.
        Assert.InRange(result.SkillWithSelected!.Value, 0.9, 1);
        Assert.InRange(result["x0001"].Share!.Value, 0, 0.01);
    }

    [Theory]
    [InlineData("capped")]
    [InlineData("one group")]
    [InlineData("one time")]
    public void ATailWithNothingToTestLeavesFiniteScores(string kind)
    {
        Dataset data = Toy.With(1000, 4, 1, (x, noise) => x[1] > 1.8 ? 500 : x[0] + 0.3 * noise);
        int[] byTail = [.. data.Numbers("x0002").Select((value, row) => value > 1.8 ? -1 : row % 20)];
        IDataView view = data.Columns().With("key", byTail).With("shop", Enumerable.Range(0, 1000).Select(row => row / 20).ToArray());
        var options = new VarProOptions
        {
            RowGroupColumnName = kind == "one group" ? "key" : kind == "one time" ? "shop" : null,
            OrderColumnName = kind == "one time" ? "key" : null,
        };

        VarProResult result = view.Rank(data.Features.Keys, options);

        Assert.All(result.Features, feature => Assert.True(double.IsFinite(feature.Importance) && feature.PValue is >= 0 and <= 1));
        Assert.Contains("x0001", result.Top(2));
    }

    [Fact]
    public void OutliersLowerThePrintedSkillAndChangeNoCutoff()
    {
        int row = 0;
        Dataset data = Toy.With(4000, 8, 1, (x, noise) => 2 * x[0] - x[1] + noise * (row++ % 50 == 0 ? 100 : 1));
        float[] label = data.Numbers("Label");
        double mean = label.Average();
        double missed = label.Select((value, at) => Math.Pow(value - 2 * data.Numbers("x0001")[at] + data.Numbers("x0002")[at], 2)).Sum();

        VarProResult result = data.Select();

        Assert.Equal(Toy.Signal, result.Names());
        Assert.Equal(1 - missed / label.Sum(value => Math.Pow(value - mean, 2)), result.SkillWithSelected!.Value, 0.005);
        Assert.Equal(Toy.Signal, VarProResult.FromJson(result.ToJson()).WithCutoff(VarProCutoff.Smallest).Names());
        result.Warns("'Label' has outliers that no feature predicts");
    }

    [Theory]
    [InlineData("Cauchy noise")]
    [InlineData("outliers")]
    public void WildNoiseBringsInFewNoiseFeatures(string name)
    {
        Scenario scenario = HardCases.All.Single(each => each.Name == name);

        double gmean = Enumerable
            .Range(1, 8)
            .Select(scenario.Draw)
            .Average(data => Accuracy.Of(data.Select(), data.Signal).Gmean);

        Assert.InRange(gmean, 0.92, 1);
    }
}
