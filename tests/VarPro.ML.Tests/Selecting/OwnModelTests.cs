using Microsoft.ML.Data;
using Microsoft.ML.Trainers.LightGbm;

namespace VarPro.ML.Tests.Selecting;

/// <summary>A fitted chain and held-out rows in, importance by raw column out.</summary>
public class OwnModelTests
{
    private static readonly string[] Columns = ["size", "town", "note", "idle", "colour"];

    private readonly MLContext _ml = new(1);

    /// <summary>The terms are independent, so releasing one loses its share of the label's variance: 4, 2.25 and 1 of 7.5.</summary>
    [Theory]
    [InlineData("FastTree")]
    [InlineData("LightGbm")]
    [InlineData("Linear")]
    [InlineData("FastTree, loaded")]
    [InlineData("FastTree, after our encoding")]
    public void EachRawColumnLosesItsOwnShareOfTheModelsScore(string trainer)
    {
        IEstimator<ITransformer> features = trainer.EndsWith("encoding", StringComparison.Ordinal)
            ? _ml.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", Columns)
            : Featurizer();
        ITransformer model = features
            .Append(trainer == "Linear" ? Trainers.Linear(1e-4f) : trainer == "LightGbm"
                ? Trainers.LightGbm()
                : _ml.Regression.Trainers.FastTree(numberOfTrees: 40))
            .Fit(Raw(1, value => (float)value));
        using var saved = new MemoryStream();
        _ml.Model.Save(model, Raw(1, value => (float)value).Schema, saved);
        IDataView fresh = Raw(2, value => (float)value);

        VarProResult result =
            fresh.Rank(Columns, From(trainer.EndsWith("loaded", StringComparison.Ordinal) ? _ml.Model.Load(saved, out _) : model));

        Assert.Equal(["note", "size", "town"], result.Names());
        Assert.Equal(_ml.Regression.Evaluate(model.Transform(fresh)).RSquared, result.ModelScore!.Value, 1e-4);
        Assert.Equal([4 / 7.5, 2.25 / 7.5, 1 / 7.5, 0, 0], Columns.Select(name => result[name].ModelLoss!.Value), (a, b) =>
            Math.Abs(a - b) < 0.01 + a / 8
        );
        Assert.InRange(result["size"].ModelLossStandardError!.Value, 0.003, 0.03);
        Assert.Empty(result.Warnings);
        Assert.Equal(
            trainer != "Linear",
            result["note"].StrongestRules.Any(rule => !rule.Text.Contains("word score", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void TheResultSaysWhoseFigureIsWhoseAndKeepsThemWhenSaved()
    {
        ITransformer model = Featurizer().Append(Trainers.LightGbm()).Fit(Raw(1, value => (float)value));
        IDataView fresh = Raw(2, value => (float)value);

        VarProResult result = fresh.Rank(Columns, From(model) with { Metric = VarProMetric.MeanAbsoluteError });

        Assert.Equal(_ml.Regression.Evaluate(model.Transform(fresh)).MeanAbsoluteError, result.ModelScore!.Value, 1e-4);
        Assert.InRange(result["size"].ModelLoss!.Value, 1, 1.4);
        Assert.Matches(
            @"Your model's MAE: 0\.\d+ \(\+/- 0\.\d+\)\.\r?\nHeld-out MAE \(our own trees\)[\s\S]*Your model loses",
            result.ToString()
        );
        Assert.Equal(result.ToString(), VarProResult.FromJson(result.ToJson()).ToString());
        Assert.Equal(result.Features.Select(feature => feature.ModelLoss!.Value), result.ToDataView().GetColumn<double>("ModelLoss"));
        Assert.Equal(
            result.ToJson(),
            fresh.Rank(Columns, From(model) with { Metric = VarProMetric.MeanAbsoluteError, NumberOfThreads = 1 }).ToJson()
        );
    }

    [Theory]
    [InlineData("one-versus-all", true)]
    [InlineData("LightGbm", true)]
    [InlineData("maximum entropy", false)]
    public void AModelOfManyClassesWorks(string trainer, bool hasTrees)
    {
        static string ClassOf(double value) => value > 1.2 ? "high" : value > -1.2 ? "middle" : "low";
        MulticlassClassificationCatalog.MulticlassClassificationTrainers trainers = _ml.MulticlassClassification.Trainers;
        IEstimator<ITransformer> last = trainer switch
        {
            "LightGbm" => trainers.LightGbm(new LightGbmMulticlassTrainer.Options { NumberOfIterations = 25, NumberOfThreads = 1 }),
            "one-versus-all" => trainers.OneVersusAll(_ml.BinaryClassification.Trainers.FastTree(numberOfTrees: 25)),
            _ => trainers.LbfgsMaximumEntropy(l1Regularization: 0),
        };
        ITransformer model = Featurizer().Append(_ml.Transforms.Conversion.MapValueToKey("Label")).Append(last).Fit(Raw(1, ClassOf));

        VarProResult result = Raw(2, ClassOf).Rank(Columns, From(model) with { Metric = VarProMetric.Accuracy });

        Assert.Equal(_ml.MulticlassClassification.Evaluate(model.Transform(Raw(2, ClassOf))).MicroAccuracy, result.ModelScore!.Value, 1e-4);
        Assert.Equal(Columns[..3], Columns.Where(name => result[name].ModelLoss > 0.03));
        Assert.Equal(hasTrees, result["note"].StrongestRules.Any(rule => !rule.Text.Contains("word score", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AModelOfTwoClassesWorksWithOrWithoutProbabilities(bool isCalibrated)
    {
        IEstimator<ITransformer> last = isCalibrated
            ? _ml.BinaryClassification.Trainers.FastTree(numberOfTrees: 30)
            : _ml.BinaryClassification.Trainers.FastForest(numberOfTrees: 30);
        ITransformer model = Featurizer().Append(last).Fit(Raw(1, value => value > 0));
        IDataView fresh = Raw(2, value => value > 0);

        VarProResult result = fresh.Rank(Columns, From(model));

        Assert.Equal(
            _ml.BinaryClassification.EvaluateNonCalibrated(model.Transform(fresh)).AreaUnderRocCurve,
            result.ModelScore!.Value,
            1e-3
        );
        Assert.Equal(Columns[..3], Columns.Where(name => result[name].ModelLoss > 0.01));
    }

    [Fact]
    public void SlotsThatMixColumnsAndALogOfTheLabelAreHandled()
    {
        static IDataView Draw(int seed)
        {
            Dataset data = Toy.With(2000, 4, seed, (x, noise) => Math.Exp((2 * x[0] + x[1] + 0.5 * noise) / 4));
            return data.Columns();
        }
        string[] names = ["x0001", "x0002", "x0003", "x0004"];
        ITransformer model = _ml.Transforms.Concatenate("All", names)
            .Append(_ml.Transforms.ProjectToPrincipalComponents("Features", "All", rank: 4, seed: 1))
            .Append(_ml.Transforms.Expression("Log", "y => log(y)", "Label"))
            .Append(_ml.Regression.Trainers.FastTree("Log"))
            .Fit(Draw(1));

        VarProResult result = Draw(2).Rank(names, From(model));

        Assert.Equal(_ml.Regression.Evaluate(model.Transform(Draw(2)), "Log").RSquared, result.ModelScore!.Value, 1e-4);
        Assert.Equal([4 / 5.25, 1 / 5.25, 0, 0], names.Select(name => result[name].ModelLoss!.Value), (a, b) =>
            Math.Abs(a - b) < 0.01 + a / 8
        );
    }

    [Theory]
    [InlineData("Ames")]
    [InlineData("classes")]
    [InlineData("little noise")]
    public void TheRowsThatTheModelWasTrainedOnAreNoticedAndOthersAreNot(string kind)
    {
        Dataset data = kind == "Ames" ? RealData.Ames
            : kind == "classes" ? Toy.With(2000, 20, 1, (x, noise) => x[0] + x[1] * x[2] + noise > 0)
            : RegressionModels.Friedman1(3000, 20);
        ILookup<bool, int> isFresh = Enumerable.Range(0, data.Label.Length).ToLookup(row => row % 10 == 0);
        (IDataView train, IDataView fresh) = (data.Rows([.. isFresh[false]]).Columns(), data.Rows([.. isFresh[true]]).Columns());
        string[] names = [.. data.Features.Keys];
        IEstimator<ITransformer> last = kind == "classes"
            ? _ml.BinaryClassification.Trainers.FastTree()
            : _ml.Regression.Trainers.FastTree();
        ITransformer model = _ml.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro(
            "Features",
            names,
            options: new() { AlwaysKeep = names }
        )
            .Append(last)
            .Fit(train);

        train.Rank(names, From(model)).Warns("Pass rows that it has not seen");
        Assert.DoesNotContain(fresh.Rank(names, From(model)).Warnings, warning => warning.Contains("trained on", StringComparison.Ordinal));
    }

    [Fact]
    public void RowsThatDoNotSuitTheChainAreRefused()
    {
        IDataView data = Raw(1, value => (float)value);
        ITransformer model = Featurizer().Append(Trainers.LightGbm()).Fit(data);

        Toy.Refused(() => model.Transform(data).Rank(Columns, From(model)), "applied twice", "raw rows");
        Toy.Refused(() => _ml.Transforms.DropColumns("idle").Fit(data).Transform(data).Rank(Columns[..3], From(model)), "'idle'");
    }

    [Fact]
    public void ScoresThatDoNotSuitTheLabelAreNamed()
    {
        ITransformer trees = Featurizer().Append(Trainers.LightGbm()).Fit(Raw(1, value => (float)value));
        ITransformer linear = Trainers.Linear().Fit(Toy.Linear().Vector());
        IDataView gappy = Toy.Linear(seed: 2).With("x0003", Draws.Repeat(300, () => float.NaN)).Vector();

        VarProResult ofClasses = Raw(2, value => $"c{Math.Clamp((int)Math.Round(value / 3), -1, 1)}").Rank(Columns, From(trees));

        ofClasses.Warns("gives one score, but the label has 3 classes");
        Assert.Null(ofClasses.ModelScore);
        Assert.InRange(ofClasses["size"].Importance, 2, 1000);
        Raw(2, value => (float)value + 100).Rank(Columns, From(trees)).Warns("far worse than guessing");
        Toy.Refused(() => gappy.RankSlots(From(linear)), "not a number", "missing values");
    }

    private static VarProOptions From(ITransformer model) => new() { Rules = VarProRules.FromModel(model) };

    private static ArrayView Raw<T>(int seed, Func<double, T> label)
    {
        const int Rows = 3000;
        Random random = Draws.For("own model", seed);
        (double[] sizes, int[] towns, bool[] areGood) =
            (random.Normals(Rows), Draws.Repeat(Rows, () => random.Next(6)), Draws.Repeat(Rows, () => random.Next(2) == 0));
        double Value(int row) => 2 * sizes[row] + (towns[row] % 2 == 0 ? 1.5 : -1.5) + (areGood[row] ? 1 : -1) + 0.5 * random.Normal();
        return new ArrayView(Rows)
            .With("Label", Enumerable.Range(0, Rows).Select(row => label(Value(row))).ToArray())
            .With("size", Array.ConvertAll(sizes, size => (float)(100 + 20 * size)))
            .With("town", Array.ConvertAll(towns, town => $"t{town}"))
            .With("note", Array.ConvertAll(areGood, isGood =>
                $"order {random.Next(30)} of shop {random.Next(100, 130)} was {(isGood ? "great" : "awful")}"
            ))
            .With("idle", Draws.Repeat(Rows, random.NextSingle))
            .With("colour", Draws.Repeat(Rows, () => $"c{random.Next(4)}"));
    }

    /// <summary>One column is encoded in place and two under new names, and they are joined in an order of their own.</summary>
    private IEstimator<ITransformer> Featurizer() =>
        _ml.Transforms.Categorical.OneHotEncoding([new("town"), new("Paint", "colour")])
            .Append(_ml.Transforms.Text.FeaturizeText("Words", "note"))
            .Append(_ml.Transforms.Concatenate("Features", "Paint", "idle", "Words", "size", "town"))
            .Append(_ml.Transforms.FeatureSelection.SelectFeaturesBasedOnCount("Features", count: 200))
            .Append(_ml.Transforms.NormalizeMinMax("Features"));
}
