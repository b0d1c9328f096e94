using System.Globalization;

namespace VarPro.ML.Tests.Selecting;

/// <summary>The default cutoff, and the smallest set.</summary>
public class ValidationTests
{
    [Theory]
    [InlineData("regression")]
    [InlineData("classes")]
    [InlineData("survival")]
    [InlineData("weights")]
    [InlineData("row groups")]
    [InlineData("fasttree")]
    [InlineData("paper")]
    public void ManyWeakFeaturesAreKeptThoughFewHaveAClearEffect(string kind)
    {
        Dataset data = Toy.With(500, 60, 1, (x, noise) => x.Sum() + 6 * noise);
        float[] label = data.Numbers("Label");
        data = kind switch
        {
            "classes" => data with { Label = Array.ConvertAll(label, value => value > 0) },
            "survival" => data with { Label = Array.ConvertAll(label, value => MathF.Exp(value / 10)) },
            _ => data,
        };
        IDataView view = data.Columns()
            .With("odd", Enumerable.Range(0, 500).Select(row => row % 5 > 0).ToArray())
            .With("w", Enumerable.Range(0, 500).Select(row => 2f + row % 2).ToArray())
            .With("pair", Enumerable.Range(0, 500).Select(row => row / 2).ToArray());
        VarProOptions options = kind switch
        {
            "survival" => new() { Target = VarProTarget.Survival("odd") },
            "weights" => new() { ExampleWeightColumnName = "w" },
            "row groups" => new() { RowGroupColumnName = "pair" },
            "fasttree" => new() { Rules = VarProRules.FastTree },
            "paper" => VarProOptions.Paper with { Cutoff = VarProCutoff.Validated },
            _ => new(),
        };

        VarProResult result = view.Rank(data.Features.Keys, options);

        Assert.True(result.IsCutoffValidated);
        Assert.InRange(result.Selected.Count, 45, 60);
        Assert.All(result.Features.Where(feature => feature.Importance > 2), feature => Assert.True(feature.Selected));
        Assert.InRange(result.SkillWithSelected!.Value - result.SkillWithAll!.Value, -0.03, 1);
    }

    [Fact]
    public void AFewStrongFeaturesAreAllThatIsKeptAndTheSkillIsTheTrueOne()
    {
        // The label's variance is 8 from the features and 2 from noise.
        VarProResult result = Toy.With(3000, 12, 1, (x, noise) => 2 * x[0] - 2 * x[1] + Math.Sqrt(2) * noise).Select();

        Assert.Equal(("validated", true), (result.Cutoff.ToString(), result.IsCutoffValidated));
        Assert.Equal(Toy.Signal, result.Names());
        Assert.Equal((0, 12), (result.SkillCurve[0].FeatureCount, result.SkillCurve[^1].FeatureCount));
        Assert.Equal(0.79, result.SkillWithSelected!.Value, 0.025);
        Assert.Equal(Math.Sqrt(2), result.Comparison!.WithKept, 0.1);
    }

    [Fact]
    public void AResultWithAFixedCutoffCanBeCutAgainByTheDefault()
    {
        Dataset data = Toy.With(500, 60, 1, (x, noise) => x.Sum() + 6 * noise);
        VarProResult fixedAt2 = data.Select(new() { Cutoff = VarProCutoff.Above(2) });

        Assert.Equal(("2", false), (fixedAt2.Cutoff.ToString(), fixedAt2.IsCutoffValidated));
        Assert.Equal(Figures(data.Select()), Figures(fixedAt2.WithCutoff(VarProCutoff.Validated)));
        Assert.Equal("2", new VarProOptions { Method = VarProMethod.Paper }.Cutoff.ToString());
        Assert.Equal(Toy.Signal, Toy.Linear().Select(VarProOptions.Paper).WithCutoff(VarProCutoff.Validated).Names());
    }

    [Fact]
    public void TheRowsThatJudgeASetDidNotRankIt()
    {
        // The best 10 of 1,500 noise columns seem to explain half of the label on the rows that chose them.
        VarProResult result = Toy.With(120, 1500, 1, (_, noise) => noise).Select();

        Assert.All(result.SkillCurve, point => Assert.InRange(point.Skill, -1, 0.08));
        Assert.InRange(result.Selected.Count, 0, 1);
    }

    [Fact]
    public void TheSmallestSetKeepsOneOfTwoTwinsAndTheWeakerFeatureThatTheyOutrank()
    {
        Dataset data = Toy.With(1500, 10, 1, (x, noise) => 3 * x[0] + x[1] + 0.5 * noise);
        data = data.With("twin", data.Numbers("x0001").Zip(data.Numbers("x0010"), (value, blur) => value + 0.01f * blur).ToArray());
        data.Features.Remove("x0010");

        VarProResult result = data.Select(new() { Cutoff = VarProCutoff.Smallest });

        Assert.Equal(["twin", "x0001", "x0002"], result.WithCutoff(VarProCutoff.Validated).Names());
        Assert.Equal(2, result.Selected.Count);
        Assert.Contains("x0002", result.Names());

        // The weaker feature holds a tenth of the variance.
        Assert.Single(result.WithCutoff(VarProCutoff.SmallestWithin(0.2)).Selected);
        Assert.Equal(result.Names(), data.Select().WithCutoff(VarProCutoff.Smallest).Names());
        Assert.Equal(2, data.Select(VarProOptions.Paper).WithCutoff(VarProCutoff.Smallest).Selected.Count);
    }

    [Fact]
    public void TheTopFewAreThoseThatPredictBestTogether()
    {
        Dataset data = Toy.With(1500, 10, 1, (x, noise) => 3 * x[0] + x[1] + 0.5 * x[2] + 0.5 * noise);
        data = data.With("twin", data.Numbers("x0001").Zip(data.Numbers("x0010"), (value, blur) => value + 0.01f * blur).ToArray());
        data.Features.Remove("x0010");
        var options = new VarProOptions { Cutoff = VarProCutoff.Top(3) };

        VarProResult result = data.Select(options);

        Assert.Equal(["twin", "x0001", "x0002"], result.Features.Take(3).Select(feature => feature.Name).Order());
        Assert.Equal(["x0002", "x0003"], result.Names()[1..]);
        Assert.Equal(result.Names(), VarProResult.FromJson(data.Select().ToJson()).Top(3));
        Assert.Equal(["x0002", "x0009"], data.Select(options with { AlwaysKeep = ["x0009"] }).Names()[1..]);
    }

    [Fact]
    public void TheSmallestSetIsEmptyWhenOnlyAConstantMayBeSplitOn()
    {
        var options = new VarProOptions
        {
            Cutoff = VarProCutoff.Smallest,
            SplitWeights = new Dictionary<string, double> { ["same"] = 1 },
        };

        Assert.Empty(Toy.Linear().With("same", new float[300]).Select(options).Selected);
    }

    [Fact]
    public void TheCutoffIsFoundWhenTheRulesFavourFeaturesThatTreesMayNotSplitOn()
    {
        var options = new VarProOptions
        {
            Rules = VarProRules.From([VarProRule.Hyperplane(0, ("x0001", 1, -4, 4), ("x0002", 1, -4, 4))]),
            SplitWeights = Enumerable.Range(3, 4).ToDictionary(Dataset.NameOf, _ => 1.0),
            TimeLimit = TimeSpan.FromMinutes(1),
        };

        VarProResult result = Toy.With(1000, 6, 1, (x, noise) => x[0] + x[1] + x[2] + noise).Select(options);

        Assert.Empty(result.Warnings);
        Assert.Contains("x0003", result.Names());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(102)]
    public void HundredsOfWeakWordsAreKeptForALinearModel(int seed)
    {
        var ml = new MLContext(1);
        (IDataView train, IDataView test) = WeakWords.Featurized(ml, seed);

        VarProTransformer selection = ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features").Fit(train);

        Assert.InRange(selection.Result.Selected.Count, 200, selection.Result.Features.Count / 4);
        Assert.InRange(WeakWords.Auc(ml, selection.Transform(train), selection.Transform(test)) - WeakWords.Auc(ml, train, test), -0.005, 1);
    }

    [Fact]
    public void TheLuckiestOfManyWordsDoNotHideWhatDroppingTheRestCosts()
    {
        var ml = new MLContext(1);
        (IDataView train, IDataView test) = WeakWords.Featurized(ml, 1);
        VarProOptions options = new() { Cutoff = VarProCutoff.Above(2) };

        VarProTransformer selection = ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features", options: options).Fit(train);

        double onFreshRows = WeakWords.Auc(ml, train, test) - WeakWords.Auc(ml, selection.Transform(train), selection.Transform(test));
        Assert.InRange(selection.Result.Comparison!.Cost, onFreshRows - 0.016, onFreshRows + 0.016);
    }

    private static string Figures(VarProResult result) => $"{result}{result.SkillWithSelected}{result.CostStandardError}";
}
