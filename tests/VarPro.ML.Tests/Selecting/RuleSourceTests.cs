namespace VarPro.ML.Tests.Selecting;

/// <summary>The rules that the user chose decide the result.</summary>
public class RuleSourceTests
{
    private static readonly VarProOptions At2 = new() { Cutoff = VarProCutoff.Above(2) };

    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData(VarProMethod.Default)]
    [InlineData(VarProMethod.Paper)]
    public void AFeatureThatTheModelNeverLearnedScoresNothing(VarProMethod method)
    {
        Dataset taught = Toy.With(1000, 4, 1, (x, noise) => x[0] + 0.5 * noise).With("x0002", new float[1000]);
        ITransformer model = _ml.Regression.Trainers.FastTree(numberOfTrees: 20).Fit(taught.Vector());

        VarProResult result = Toy.Linear(1000, 4, seed: 2)
            .Vector()
            .RankSlots(At2 with { Method = method, Rules = VarProRules.FromModel(model) });

        Assert.Equal(["x0001"], result.Names());
        Assert.Equal((FeatureStatus.NeverSplit, 0), (result["x0002"].Status, result["x0002"].Importance));
    }

    [Fact]
    public void TheDefaultCutoffKeepsWhatPredictionNeedsThoughTheRulesMissIt()
    {
        VarProResult result = Toy.Linear(1000).Select(new() { Rules = VarProRules.From([Above("x0001", 0)]) });

        Assert.Equal(Toy.Signal, result.Names());
        Assert.Equal((0, "needed to predict"), (result["x0002"].Importance, result["x0002"].Reason));
        Assert.Equal(["x0001"], result.WithCutoff(VarProCutoff.FalseDiscoveryRate(0.1)).Names());
        Assert.Equal(result.Names(), VarProResult.FromJson(result.ToJson()).Names());
    }

    [Theory]
    [InlineData(VarProMethod.Default)]
    [InlineData(VarProMethod.Paper)]
    public void FastTreeCannotIsolateFewerRowsThanItsLeavesHold(VarProMethod method)
    {
        // FastTree's leaves need 10 growing rows, and our own trees' need 5.
        Dataset data = Toy.With(300, 2, 1, (x, noise) => x[0] + 0.1 * noise);
        float[] rare = [.. Enumerable.Range(0, 300).Select(row => row < 9 ? 1f : 0)];
        data = data.With("x0002", rare) with { Label = data.Numbers("Label").Zip(rare, (label, flag) => label + 5 * flag).ToArray() };
        VarProOptions options = At2 with { Method = method, Repetitions = 20 };

        Assert.True(data.Select(options)["x0002"].Importance > 0.5);
        Assert.Equal(FeatureStatus.NeverSplit, data.Select(options with { Rules = VarProRules.FastTree })["x0002"].Status);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ThePapersScoreOnAnEnsembleFindsOnlyTheTrueFeature(bool isFitted)
    {
        static IDataView Draw(int seed) => Toy.With(1000, 10, seed, (x, noise) => x[0] + noise).Vector();
        VarProRules rules = isFitted ? VarProRules.FromModel(_ml.Regression.Trainers.FastTree().Fit(Draw(1))) : VarProRules.FastTree;

        Assert.Equal(["x0001"], Draw(2).RankSlots(VarProOptions.Paper with { Rules = rules, Repetitions = isFitted ? 100 : 10 }).Names());
    }

    [Theory]
    [InlineData(VarProMethod.Default)]
    [InlineData(VarProMethod.Paper)]
    public void CustomRulesSeldomSelectAnythingFromNoise(VarProMethod method)
    {
        Dataset[] tables = [.. Enumerable.Range(1, 8).Select(seed => Toy.With(1000, 10, seed, (_, noise) => noise))];
        VarProRule[] rules = [.. tables[0].Features.Keys.SelectMany(name => new[] { -1, -0.5, 0, 0.5, 1 }.Select(cut => Above(name, cut)))];

        Assert.InRange(tables.Sum(data => data.Select(At2 with { Method = method, Rules = VarProRules.From(rules) }).Selected.Count), 0, 4);
    }

    [Fact]
    public void AGoodRuleIsNotDilutedByRulesOnOtherFeatures()
    {
        Dataset data = Toy.With(1000, 10, 1, (x, noise) => x[0] + noise);
        VarProRule[] idle = [.. Enumerable.Range(0, 100).Select(index => Above(Dataset.NameOf(2 + index % 9), index / 50.0 - 1))];
        VarProResult With(VarProRule[] rules) => data.Select(At2 with { Rules = VarProRules.From(rules) });
        double alone = With([Above("x0001", 0)])["x0001"].Importance;

        foreach (VarProResult crowded in new[] { With([Above("x0001", 0), .. idle]), With([.. idle, Above("x0001", 0)]) })
        {
            Assert.Equal(["x0001"], crowded.Top(1));
            Assert.InRange(crowded["x0001"].Importance / alone, 0.8, 1.25);
        }
    }

    [Fact]
    public void ARuleWhoseReleaseChangesNothingScoresNothing()
    {
        VarProResult result = Toy.Linear().Select(At2 with { Rules = VarProRules.From([Above("x0001", -100)]) });

        Assert.Empty(result.Selected);
        Assert.Equal((0, 1), (result["x0001"].Importance, result["x0001"].PValue));
    }

    [Fact]
    public void AChainsOwnInputIsRefusedAndItsPreparedDataIsAccepted()
    {
        static IDataView Draw(int seed)
        {
            Dataset data = Toy.With(1000, 6, seed, (x, noise) => x[..4].Sum() + noise);
            return (
                data with
                {
                    Features = data.Features.ToDictionary(
                        pair => pair.Key,
                        Array (pair) => Array.ConvertAll((float[])pair.Value, x => 500 + 100 * x)
                    ),
                }
            ).Vector();
        }
        var model = _ml
            .Transforms.NormalizeMeanVariance("Features", fixZero: false)
            .Append(_ml.Regression.Trainers.FastTree(numberOfTrees: 30))
            .Fit(Draw(1));
        VarProOptions options = At2 with { Rules = VarProRules.FromModel(model) };

        Toy.Refused(() => Draw(2).RankSlots(options), "'Features'", "model.Transform(data)");
        Assert.All([model.Transform(Draw(2)), model.First().Transform(Draw(2))], data =>
            Assert.Equal(["x0001", "x0002", "x0003", "x0004"], data.RankSlots(options).Names())
        );
    }

    [Fact]
    public void AForestFollowedByACalibratorIsAccepted()
    {
        static IDataView Draw(int seed) => Toy.With(1000, 5, seed, (x, noise) => x[0] - x[1] + noise > 0).Vector();
        ITransformer model = _ml
            .BinaryClassification.Trainers.FastForest(numberOfTrees: 20)
            .Append(_ml.BinaryClassification.Calibrators.Platt())
            .Fit(Draw(1));

        Assert.Equal(Toy.Signal, Draw(2).RankSlots(At2 with { Rules = VarProRules.FromModel(model) }).Names());
    }

    private static VarProRule Above(string feature, double cut) => VarProRule.Hyperplane(-cut, (feature, -1, -1000, 1000));
}
