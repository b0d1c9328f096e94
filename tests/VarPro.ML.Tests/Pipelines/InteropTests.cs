using System.Text.RegularExpressions;
using Microsoft.ML.Data;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace VarPro.ML.Tests.Pipelines;

public class InteropTests
{
    private readonly MLContext _ml = new(1);

    /// <summary>
    /// What AutoML does: one estimator in every fold and trial, before the label is a key, with models saved between trials.
    /// </summary>
    [Fact]
    public void OneEstimatorServesEveryFoldAndTrial()
    {
        IDataView data = Toy.With(500, 8, 1, (x, _) => x[0] > 0.4 ? "a"
                : x[1] > 0 ? "b"
                : "c")
            .Vector();
        IEstimator<ITransformer> prepare = _ml
            .Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features", options: new() { Cutoff = VarProCutoff.Top(2) })
            .Append(_ml.Transforms.Conversion.MapValueToKey("Label"));
        IEstimator<ITransformer>[] trainers =
        [
            _ml.MulticlassClassification.Trainers.LightGbm(numberOfIterations: 20),
            _ml.MulticlassClassification.Trainers.SdcaMaximumEntropy(maximumNumberOfIterations: 20),
        ];

        foreach (IEstimator<ITransformer> trainer in trainers)
        {
            var folds = _ml.MulticlassClassification.CrossValidate(data, prepare.Append(trainer), numberOfFolds: 3, seed: 1);

            VarProResult[] results = [.. folds.Select(fold => fold.Model.GetVarProResult())];
            Assert.All(results, result => Assert.Equal(Toy.Signal, result.Names()));
            Assert.Equal(1000, results.Sum(result => result.Rows));
            Assert.All(folds, fold => Assert.InRange(fold.Metrics.MicroAccuracy, 0.88, 1));
            using var saved = new MemoryStream();
            _ml.Model.Save(folds[0].Model, data.Schema, saved);
            Assert.Equal(
                folds[0].Model.Transform(data).GetColumn<float[]>("Score"),
                _ml.Model.Load(saved, out _).Transform(data).GetColumn<float[]>("Score")
            );
        }
    }

    [Fact]
    public void OnnxGivesTheSameScoresForSlotsOneRowAtATime()
    {
        IDataView data = Toy.Linear().Vector();
        ITransformer model = _ml
            .Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features")
            .Append(_ml.Regression.Trainers.FastTree(numberOfTrees: 10))
            .Fit(data);
        float[] expected = [.. model.Transform(data).GetColumn<float>("Score").Take(4)];
        float[][] rows = [.. data.GetColumn<float[]>("Features").Take(4)];
        using InferenceSession session = Export(model, data);

        Assert.Equal(expected, rows.Select(row => Scores(session, 1, name => name == "Features" ? row : [0]).Single()), Close);
        // The limit that the docs warn of. If this fails, ML.NET has mended it and the warning can go.
        Assert.Single(Scores(session, 4, name => name == "Features" ? [.. rows.SelectMany(row => row)] : new float[4]));
    }

    [Fact]
    public void OnnxGivesTheSameScoresForWholeColumnsInABatch()
    {
        Dataset source = Toy.Linear();
        IDataView data = source.Columns();
        VarProTransformer selection = _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(source.Features.Keys).Fit(data);
        ITransformer model = selection.Append(
            _ml.Transforms.Concatenate("Features", [.. selection.Result.SelectedInputs])
                .Append(_ml.Regression.Trainers.FastTree(numberOfTrees: 10))
                .Fit(selection.Transform(data))
        );
        using InferenceSession session = Export(model, data);

        Assert.Equal(model.Transform(data).GetColumn<float>("Score"), Scores(session, 300, source.Numbers), Close);
    }

    [Theory]
    [InlineData("Single")]
    [InlineData("few levels")]
    public void OnnxGivesTheSameScoresAfterMaskingAndAsksOnlyForTheKeptColumn(string kind)
    {
        IDataView data =
            ColumnKinds.Draw(kind, 1).With("town", Enumerable.Range(0, ColumnKinds.Rows).Select(row => $"t{row % 2}").ToArray());
        VarProOptions one = new() { Cutoff = VarProCutoff.Top(1) };
        ITransformer model = _ml.Transforms.FeatureSelection.SelectAndMaskBasedOnVarPro(["x", "idle", "town"], options: one)
            .Append(_ml.Transforms.Categorical.OneHotEncoding(kind == "Single" ? [new("town")] : [new("town"), new("x")]))
            .Append(_ml.Transforms.Concatenate("Features", "idle", "town", "x"))
            .Append(Trainers.Linear())
            .Fit(data);
        IDataView fresh = ColumnKinds.Draw(kind, 2);
        fresh = new ArrayView(ColumnKinds.Rows).With(
            "x",
            kind == "Single" ? fresh.GetColumn<float>("x").ToArray() : fresh.GetColumn<string>("x").ToArray()
        );

        Assert.Equal(model.Transform(fresh).GetColumn<float>("Score"), OnnxScores(model, fresh), Close);
    }

    [Fact]
    public void OnnxGivesTheSameScoresForEncodedColumnsInABatch()
    {
        Dataset source = Toy.With(600, 7, 1, (x, noise) => x[0] + Math.Sign(x[1]) + Math.Sign(x[2]) + x[3] + x[4] + 0.2 * noise);
        float[] gappy = [.. source.Numbers("x0001").Select((value, row) => row % 20 == 0 ? float.NaN : value)];
        string[] towns = Array.ConvertAll(source.Numbers("x0002"), value => value > 0 ? "up" : "down");
        bool[] flags = Array.ConvertAll(source.Numbers("x0003"), value => value > 0);
        int[] counts = Array.ConvertAll(source.Numbers("x0004"), value => (int)(3 * value));
        double[] doubles = Array.ConvertAll(source.Numbers("x0005"), value => Math.Round(value, 1));
        ArrayView Inputs() =>
            new ArrayView(600).With("gappy", gappy).With("town", towns).With("flag", flags).With("count", counts).With("double", doubles);
        ITransformer model = _ml
            .Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro(
                "Features",
                [.. Inputs().Schema.Select(column => column.Name), "idle"],
                options: new() { Cutoff = VarProCutoff.Top(5) }
            )
            .Append(_ml.Regression.Trainers.FastTree(numberOfTrees: 20))
            .Fit(Inputs().With("idle", source.Numbers("x0007")).With("Label", source.Label));
        using InferenceSession session = Export(model, Inputs());

        using IDisposableReadOnlyCollection<DisposableNamedOnnxValue> outputs = session.Run(
            [Batch("gappy", gappy), Batch("town", towns), Batch("flag", flags), Batch("count", counts), Batch("double", doubles)],
            ["Score.output"]
        );

        Assert.Equal(model.Transform(Inputs()).GetColumn<float>("Score"), outputs[0].AsEnumerable<float>(), Close);
    }

    [Theory]
    [InlineData("tick box")]
    [InlineData("a few infinite cells")]
    [InlineData("sign of infinity")]
    [InlineData("many small levels")]
    public void OnnxGivesTheSameScoresForGapsInfinitiesAndSmallLevels(string kind)
    {
        IDataView data = ColumnKinds.Draw(kind, 1);
        IDataView fresh = ColumnKinds.Draw(kind, 2);
        ITransformer model = _ml
            .Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", ["x", "idle"])
            .Append(_ml.Regression.Trainers.FastTree(numberOfTrees: 10))
            .Fit(data);

        Assert.Equal(model.Transform(fresh).GetColumn<float>("Score"), OnnxScores(model, fresh), Close);
    }

    [Theory]
    [InlineData("words")]
    [InlineData("unspaced")]
    [InlineData("faint")]
    [InlineData("misspelled")]
    public void OnnxGivesTheSameScoresForTextOneRowAtATime(string kind)
    {
        using var locale = new EnglishLocale();
        bool isUnspaced = kind == "unspaced";
        (string[] texts, float[] label) = kind == "faint" ? Texts.Faint(600, seed: 1) : Texts.Rated(600, seed: 1, isUnspaced);
        if (kind == "misspelled")
            texts = [.. texts.Select((text, row) => text.Replace("superb", $"superb{row}", StringComparison.Ordinal))];
        ArrayView View(string[] own) =>
            new ArrayView(own.Length).With("text", own).With("size", label[..own.Length]).With("Label", label[..own.Length]);
        string[] fresh = [.. texts.Take(6).Select(text => text.ToUpperInvariant()), "??? ???", "", "a"];
        ITransformer model = _ml
            .Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro(
                "Features",
                ["text", "size"],
                options: new() { AlwaysKeep = ["text", "size"] }
            )
            .Append(Trainers.Linear())
            .Fit(View(texts));

        Assert.All(fresh, text =>
            Assert.Equal(model.Transform(View([text])).GetColumn<float>("Score"), OnnxScores(model, View([text])), Close)
        );
    }

    [Theory]
    [InlineData("numbers")]
    [InlineData("amounts")]
    [InlineData("two classes")]
    [InlineData("three classes")]
    public void AModelFromTheCommandExportsToOnnx(string label)
    {
        using var folder = new Folder();
        Dataset data = label.EndsWith("classes", StringComparison.Ordinal)
            ? Toy.With(200, 2, 1, (x, noise) => x[0] + noise > 0 ? "a" : x[1] > 0 || label == "two classes" ? "b" : "c")
            : Toy.With(200, 2, 1, (x, _) => label == "amounts" ? Math.Exp(x[0] / 2) : x[0] - 1);
        Tool.Run("train", folder.Csv(data), "--label", "y", "--model", folder["m.zip"]).Succeeded();
        ITransformer model = _ml.Model.Load(folder["m.zip"], out _);
        IDataView rows = new ArrayView(200).With("y", data.Label).With("x0001", data.Numbers("x0001")).With("x0002", data.Numbers("x0002"));
        IDataView scored = model.Transform(rows);

        Assert.Equal(
            data.Label is string[]? scored.GetColumn<float[]>("Score").SelectMany(row => row) : scored.GetColumn<float>("Score"),
            OnnxScores(model, rows),
            Close
        );
    }

    [Theory]
    [InlineData("numbers")]
    [InlineData("amounts")]
    [InlineData("two classes")]
    [InlineData("three classes")]
    public void ALinearModelFromTheCommandExportsToOnnx(string label)
    {
        using var folder = new Folder();
        Dataset data = label.EndsWith("classes", StringComparison.Ordinal)
            ? Toy.With(200, 20, 1, (x, _) => x.Sum() > 1 ? "a" : x.Sum() > -2 || label == "two classes" ? "b" : "c")
            : Toy.With(200, 20, 1, (x, _) => x.Sum() + (label == "amounts" ? 30 : 0));
        Outcome outcome = Tool.Run("train", folder.Csv(data), "--label", "y", "--model", folder["m.zip"]).Succeeded();
        ITransformer model = _ml.Model.Load(folder["m.zip"], out _);
        IDataView rows = data.Columns().With("y", data.Label);
        IDataView scored = model.Transform(rows);

        Assert.Contains("It is a linear model", outcome.Out, StringComparison.Ordinal);
        Assert.Equal(
            data.Label is string[]? scored.GetColumn<float[]>("Score").SelectMany(row => row) : scored.GetColumn<float>("Score"),
            OnnxScores(model, rows),
            Close
        );
    }

    private float[] OnnxScores(ITransformer model, IDataView data)
    {
        using InferenceSession session = Export(model, data);
        NamedOnnxValue Column(string name) =>
            data.Schema[name].Type is TextDataViewType
                ? Batch(name, data.GetColumn<string>(name).ToArray())
                : Batch(name, data.GetColumn<float>(name).ToArray());
        using IDisposableReadOnlyCollection<DisposableNamedOnnxValue> outputs = session.Run(
            [.. session.InputNames.Select(Column)],
            ["Score.output"]
        );
        return [.. outputs[0].AsEnumerable<float>()];
    }

    private static NamedOnnxValue Batch<T>(string name, T[] values) =>
        NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(values, [values.Length, 1]));

    private static bool Close(float a, float b) => Math.Abs(a - b) < 1e-5;

    private static float[] Scores(InferenceSession session, int rows, Func<string, float[]> valuesOf)
    {
        NamedOnnxValue[] inputs =
        [
            .. session.InputMetadata.Select(input =>
                NamedOnnxValue.CreateFromTensor(input.Key, new DenseTensor<float>(valuesOf(input.Key), [rows, input.Value.Dimensions[1]]))
            ),
        ];
        using IDisposableReadOnlyCollection<DisposableNamedOnnxValue> outputs = session.Run(inputs, ["Score.output"]);
        return [.. outputs[0].AsEnumerable<float>()];
    }

    private InferenceSession Export(ITransformer model, IDataView data)
    {
        using var stream = new MemoryStream();
        _ml.Model.ConvertToOnnx(model, data, stream);
        return new InferenceSession(stream.ToArray());
    }
}
