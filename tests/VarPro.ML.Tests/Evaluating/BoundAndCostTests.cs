namespace VarPro.ML.Tests.Evaluating;

/// <summary>At most, at least, and what is lost without named features.</summary>
public class BoundAndCostTests
{
    private static readonly string[] Causes = ["x0001", "x0002", "x0003"];

    private static Dataset Data => Toy.With(1500, 8, 1, (x, noise) => 3 * x[0] + 2 * x[1] + x[2] + noise);

    [Theory]
    [InlineData("validated", false)]
    [InlineData("validated", true)]
    [InlineData("smallest", false)]
    [InlineData("smallest", true)]
    [InlineData("2", false)]
    [InlineData("fdr:0.01", true)]
    [InlineData("top:3", false)]
    [InlineData("oob", false)]
    public void BoundsGoWithAnyCutoff(string text, bool hasTrainer)
    {
        VarProCutoff cutoff = VarProCutoff.Parse(text);
        VarProResult With(VarProCutoff own) => Data.Select(new() { Cutoff = own, Trainer = hasTrainer ? Trainers.Linear() : null });

        VarProResult[] results = [With(cutoff.AtMost(6).AtLeast(2)), With(cutoff.AtMost(2)), With(cutoff.AtLeast(5))];

        Assert.Equal(Causes, results[0].Names());
        Assert.Equal(Causes[..2], results[1].Names());
        Assert.Equal(Causes, results[2].Names()[..3]);
        Assert.Equal(5, results[2].Selected.Count);
        Assert.Equal(13 / 15.0, hasTrainer ? results[1].Comparison!.WithKept : results[1].SkillWithSelected!.Value, 0.03);
        Assert.All(results, result => Assert.True(result.IsSkillMeasured));
        Assert.All(results, result => Assert.Equal(result.ToJson(), VarProResult.FromJson(result.ToJson()).ToJson()));
    }

    [Fact]
    public void AtMostGivesUpANearCopyFirst()
    {
        Dataset data = Data.With("twin", Data.Numbers("x0001").Zip(Data.Numbers("x0008"), (own, luck) => own + 0.01f * luck).ToArray());

        string[] kept = data.Select(new() { Cutoff = VarProCutoff.Above(2).AtMost(3) }).Names();

        Assert.Equal(["x0002", "x0003"], kept.Except(["twin", "x0001"]));
    }

    [Fact]
    public void BoundsHoldAtTheirEdges()
    {
        VarProResult result = Data.With("flat", new float[1500]).Select(new() { AlwaysKeep = ["x0007", "x0008"] });
        VarProResult empty = Data.Select(new() { Cutoff = VarProCutoff.Above(1000).AtMost(1) });

        Assert.Equal(["x0001", "x0007", "x0008"], result.WithCutoff(VarProCutoff.Validated.AtMost(3)).Names());
        Assert.Equal(8, result.WithCutoff(VarProCutoff.Validated.AtLeast(50)).Selected.Count);
        Assert.Equal(["x0001"], new VarProTransformer(empty).KeptInputs);
        Assert.Equal("fdr:0.1,at-least:2,at-most:5", VarProCutoff.Parse("FDR:0.1, at-most:5,at-least:2").ToString());
        Toy.Refused(() => result.WithCutoff(VarProCutoff.Validated.AtMost(1)), "At most 1", "'x0007'");
        Toy.Refused(() => VarProCutoff.Validated.AtMost(0), "is 0");
        Toy.Refused(() => VarProCutoff.Validated.AtMost(2).AtLeast(3), "At least 3", "at most 2");
    }

    [Theory]
    [InlineData(0, "x0005", "x0006")]
    [InlineData(1 / 15.0, "x0003")]
    [InlineData(5 / 15.0, "x0002", "x0003", "x0004")]
    public void WhatIsLostWithoutSomeFeaturesIsWhatTheyExplain(double explained, params string[] names)
    {
        var spy = new Spy(Trainers.Linear());
        VarProComparison Cost(VarProOptions options) =>
            new MLContext(1)
                .Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features", options: options)
                .CostWithout(Data.Vector(), names);

        VarProComparison[] costs =
        [
            Cost(new()),
            Cost(new() { Trainer = spy, Resamples = 5 }),
            Cost(VarProOptions.Paper with { Repetitions = 20 }),
        ];

        Assert.All(costs, cost => Assert.Equal(explained, cost.Cost, 0.004 + 2.5 * cost.StandardError));
        Assert.All(costs, cost => Assert.InRange(cost.StandardError, 1e-6, 0.025));
        Assert.Equal(8, spy.Fits);
    }

    [Fact]
    public void ACopyMakesUpForAFeatureAndTheLossIsInTheMetric()
    {
        Dataset data = Data.With("twin", Data.Numbers("x0001"));
        VarProOptions options = new() { Trainer = Trainers.Linear(), Metric = VarProMetric.RootMeanSquaredError };
        VarProEstimator selector = new MLContext(1).Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features", options: options);

        Assert.Equal(0, selector.CostWithout(data.Vector(), "twin").Cost, 0.01);
        Assert.Equal(Math.Sqrt(10) - 1, selector.CostWithout(data.Vector(), "twin", "x0001").Cost, 0.15);
        Toy.Refused(() => selector.CostWithout(data.Vector(), "twim"), "'twim'", "'twin'");
        Toy.Refused(() => selector.CostWithout(data.Vector()), "at least one");
    }
}
