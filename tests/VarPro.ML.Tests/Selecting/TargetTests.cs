using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Selecting;

public class TargetTests
{
    [Fact]
    public void AFunctionOfTheLabelFindsWhatChangesItsSpread()
    {
        Dataset data = Toy.With(1000, 5, 1, (x, noise) => noise * (x[0] > 0 ? 4 : 1));

        Assert.Equal(["x0001"], data.Select(new() { Target = VarProTarget.Function(Math.Abs) }).Names());
        data.Select(new() { Target = VarProTarget.Function(Math.Log) }).Warns("were left out");
    }

    [Fact]
    public void OneClassNeedsOnlyItsOwnFeatures()
    {
        Dataset data = Toy.With(600, 5, 1, (x, _) => x[0] > 0.5 ? "first"
            : x[1] > 0 ? "second"
            : "third");

        Assert.Equal(Toy.Signal, data.Select().Names());
        VarProResult first = data.Select(new() { Target = VarProTarget.Class("first") });
        Assert.Equal((true, false), (first["x0001"].Selected, first["x0002"].Selected));
        Toy.Refused(() => data.Select(new() { Target = VarProTarget.Class("First") }), "no class 'First'", "'first'");
    }

    [Fact]
    public void AVectorLabelHasAnImportanceForEachOutput()
    {
        Dataset data = Toy.Linear(500);
        (float[] a, float[] b, float[] c, float[] d) = (
            data.Numbers("x0001"),
            data.Numbers("x0002"),
            data.Numbers("x0005"),
            data.Numbers("x0006")
        );
        IDataView view = data.Columns()
            .WithVector("Label", 2, row => new VBuffer<float>(2, [a[row] + c[row], 1000 * (b[row] + d[row])]), ["small", "large"]);

        VarProResult result = view.Rank(["x0001", "x0002", "x0003", "x0004"]);

        Assert.Equal(Toy.Signal, result.Names());
        Assert.Equal(["small", "large"], result.OutputNames);
        Assert.Equal([true, false], result["x0001"].ImportanceByOutput.Select(importance => importance > 2));
        Assert.Equal([false, true], result["x0002"].ImportanceByOutput.Select(importance => importance > 2));
    }

    [Fact]
    public void AnExternalEstimatorIsExplainedInPlaceOfTheLabel()
    {
        var ml = new MLContext(1);
        Dataset data = Toy.Linear(500);
        // This model is never shown the second true feature.
        IEstimator<ITransformer> trainer = ml
            .Transforms.Concatenate("Features", "x0001")
            .Append(ml.Regression.Trainers.LbfgsPoissonRegression("Positive"));
        IDataView view = data.Columns().With("Positive", Array.ConvertAll(data.Numbers("Label"), value => MathF.Exp(value / 4)));

        VarProResult trained = view.Rank(Toy.Signal, new() { Target = VarProTarget.Trainer(trainer) });
        VarProResult given = trainer.Fit(view).Transform(view).Rank(Toy.Signal, new() { Target = VarProTarget.Predictions("Score") });

        Assert.Equal(["x0001"], trained.Names());
        Assert.Equal(["x0001"], given.Names());
        Toy.Refused(
            () => view.Rank(data.Features.Keys, new() { Target = VarProTarget.Trainer(trainer, "Probability") }),
            "no column 'Probability'"
        );
    }

    [Fact]
    public void TheTaskFollowsTheLabelsTypeAndCanBeSet()
    {
        var ml = new MLContext(1);
        Dataset codes = Toy.With(300, 4, 1, (x, _) => x[0] > 0 ? 7.0
            : x[1] > 0 ? 3
            : 5);
        IDataView keys = ml.Transforms.Conversion.MapValueToKey("Label").Fit(codes.Columns()).Transform(codes.Columns());
        VarProResult asNumbers = codes.Select(),
            asClasses = codes.Select(new() { Task = VarProTask.Classification });

        Assert.Equal((VarProTask.Regression, VarProTask.Classification), (asNumbers.Task, asClasses.Task));
        asNumbers.Warns("If they are classes");
        Assert.Equal(["3", "5", "7"], asClasses.OutputNames);
        Assert.Equal(asClasses.ToJson(), keys.Rank(codes.Features.Keys).ToJson());
        Assert.Equal(["False", "True"], Toy.With(100, 3, 1, (x, _) => x[0] > 0).Select().OutputNames);
    }

    [Fact]
    public void AGroupIsReleasedAndKeptAsOne()
    {
        VarProResult result = Toy.Linear()
            .Select(
                new()
                {
                    FeatureGroups = new Dictionary<string, string[]> { ["mixed"] = ["x0002", "x0005"], ["idle"] = ["x0003", "x0004"] },
                }
            );

        Assert.Equal(["mixed", "x0001"], result.Names());
        Assert.Equal(["x0001", "x0002", "x0005"], result.SelectedInputs.Order());
        Assert.Equal(4, result.Features.Count);
    }

    [Theory]
    [InlineData("g", "x0001,x9", "'x9', which does not exist")]
    [InlineData("x0003", "x0001", "name of a feature")]
    [InlineData("g", "x0006", "in the groups")]
    public void ABadGroupIsExplained(string name, string members, string part) =>
        Toy.Refused(
            () =>
                Toy.Linear()
                    .Select(
                        new()
                        {
                            FeatureGroups = new Dictionary<string, string[]> { ["other"] = ["x0006"], [name] = members.Split(',') },
                        }
                    ),
            part
        );

    [Fact]
    public void AFeatureWithNoSplitWeightIsNeverSplitOn()
    {
        VarProResult result = Toy.Linear()
            .Select(
                new()
                {
                    SplitWeights = new Dictionary<string, double> { ["x0001"] = 1, ["x0003"] = 2 },
                }
            );

        Assert.Equal(["x0001"], result.Names());
        Assert.Equal((FeatureStatus.NeverSplit, 0), (result["x0002"].Status, result["x0002"].Importance));
        Assert.Equal(FeatureStatus.BelowCutoff, result["x0003"].Status);
        Toy.Refused(
            () => Toy.Linear().Select(new() { SplitWeights = new Dictionary<string, double> { ["X0001"] = 1 } }),
            "'X0001'",
            "Did you mean 'x0001'"
        );
        Toy.Refused(() => Toy.Linear().Select(new() { SplitWeights = new Dictionary<string, double> { ["x0001"] = -1 } }), "'x0001' is -1");
    }
}
