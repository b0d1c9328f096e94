using Microsoft.ML.Data;
using VarPro.ML.Encoders;
using VarPro.ML.Evaluation;

namespace VarPro.ML.Tests.Pipelines;

public class LosslessEncodingTests
{
    private readonly MLContext _ml = new(1);

    [Theory]
    [MemberData(nameof(ColumnKinds.Names), MemberType = typeof(ColumnKinds))]
    public void TrainersGetTheSkillThatSelectionSaw(string kind) =>
        AssertNothingIsLost(ColumnKinds.Draw(kind, 1), ColumnKinds.Draw(kind, 2), kind);

    [Theory]
    [InlineData("long tail")]
    [InlineData("latitudes with zeros")]
    [InlineData("-9999 for missing")]
    [InlineData("sums of tenths")]
    [InlineData("nearly all zero")]
    public void AColumnThatOnlyResemblesASentinelsKeepsItsValues(string kind)
    {
        Random random = Draws.For(kind, 1);
        double Draw() =>
            kind switch
            {
                "long tail" => Math.Exp(6 * random.Normal()),
                "latitudes with zeros" => random.Next(50) == 0 ? 0 : Math.Round(42 + 0.02 * random.Normal(), 6),
                "-9999 for missing" => random.Next(50) == 0 ? -9999 : random.NextDouble() / 100,
                "sums of tenths" => 0.1 * random.Next(6) + 0.1 * random.Next(6),
                _ => random.Next(100) == 0 ? 1e12 * random.NextDouble() : 0,
            };

        for (int draw = 0; draw < 20; draw++)
        {
            var spread = new NumberSpread();
            Array.ForEach(Draws.Repeat(3000, Draw), spread.Add);
            Assert.False(spread.LosesOrder(spread.IsTooFine));
        }
    }

    [Fact]
    public void AGapInARankedColumnIsItsMiddleAndNotAnEnd()
    {
        VarProTransformer encoder = Encoder().Fit(ColumnKinds.Draw("epoch with zeros", 1));
        IDataView rows = new ArrayView(1).With("x", new[] { double.NaN }).With("idle", new float[1]);

        Assert.Equal(0.5, encoder.Transform(rows).GetColumn<float[]>("Features").Single()[0], 0.05);
    }

    [Fact]
    public void SmallLevelsThatAreAlreadyOneHotAreNotLost()
    {
        IDataView train = ColumnKinds.Draw("many small levels", 1);
        ITransformer oneHot = _ml.Transforms.Categorical.OneHotEncoding("x").Fit(train);

        AssertNothingIsLost(oneHot.Transform(train), oneHot.Transform(ColumnKinds.Draw("many small levels", 2)));
    }

    [Fact]
    public void LevelsThatSayNothingGetNoScoreToOverfit()
    {
        Random random = Draws.For("levels", 1);
        IDataView data = ColumnKinds.Draw("Single", 1).With("level", Draws.Repeat(ColumnKinds.Rows, () => $"v{random.Next(100)}"));
        VarProOptions options = new() { AlwaysKeep = ["level"], SelectInsideColumns = false };

        VarProTransformer encoder = _ml
            .Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", ["x", "level"], options: options)
            .Fit(data);

        Assert.Equal(101, encoder.Transform(data).GetColumn<float[]>("Features").First().Length);
    }

    [Theory]
    [InlineData("free text", "free text")]
    [InlineData("weekday", "dates")]
    [InlineData("vector with infinities", "an infinite value")]
    [InlineData("fine Double", "seven digits")]
    [InlineData("least Single for no data", "too far apart")]
    public void WhatCannotBeExportedIsNamed(string kind, string reason)
    {
        IDataView data = ColumnKinds.Draw(kind, 1);
        ITransformer model = _ml
            .Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro(
                "Features",
                ["x", "idle"],
                options: new() { SelectInsideColumns = false }
            )
            .Append(_ml.Regression.Trainers.FastTree(numberOfTrees: 2))
            .Fit(data);

        string message = Assert.Throws<VarProException>(() => _ml.Model.ConvertToOnnx(model, data, Stream.Null)).Message;

        Assert.Matches($"ONNX: 'x' holds .*{reason}", message);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(8)]
    [InlineData(32)]
    public void TheFittedSoftmaxIsTheSoftmax(int classes)
    {
        Random random = Draws.For("softmax", classes);
        float[][] rows = Draws.Repeat(50, () => Draws.Repeat(classes, () => 16 * random.NextSingle() - 10));
        IDataView data = new ArrayView(rows.Length).WithVector("x", classes, row => new(classes, rows[row]));

        ITransformer softmax = FixedStep.Softmax(_ml, "y", "x", [.. Enumerable.Range(0, classes).Select(own => $"c{own}")]).Fit(data);

        Assert.Equal(
            rows.SelectMany(row => row.Select(value => MathF.Exp(value) / row.Sum(MathF.Exp))),
            softmax.Transform(data).GetColumn<float[]>("Score").SelectMany(row => row),
            (a, b) => Math.Abs(a - b) < 2e-4
        );
    }

    private VarProEstimator Encoder() => _ml.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", ["x", "idle"]);

    private void AssertNothingIsLost(IDataView train, IDataView test, string kind = "")
    {
        VarProTransformer encoder = Encoder().Fit(train);
        using var saved = new MemoryStream();
        _ml.Model.Save(encoder, train.Schema, saved);
        IDataView encodedTest = _ml.Model.Load(saved, out _).Transform(test);
        double SkillOf(IEstimator<ITransformer> trainer) =>
            _ml.Regression.Evaluate(trainer.Fit(_ml.Data.Cache(encoder.Transform(train))).Transform(encodedTest)).RSquared;
        double printed = encoder.Result.SkillWithSelected!.Value;

        Assert.InRange(printed, 0.75, 1);
        Assert.InRange(SkillOf(_ml.Regression.Trainers.FastTree(numberOfLeaves: 6, numberOfTrees: 40)), printed - 0.05, 1);

        // Ranks close the gap between the low and the high rows, and a straight line explains only three quarters of a step.
        bool isRanked = ColumnKinds.FarApart.Contains(kind);
        double linear = SkillOf(_ml.Regression.Trainers.LbfgsPoissonRegression(l1Regularization: 0, l2Regularization: 0.1f));
        Assert.InRange(linear, isRanked ? 0.55 : 0.7, 1);
    }
}
