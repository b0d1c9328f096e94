using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;

namespace VarPro.ML.Tests.Pipelines;

public class EncodingTests
{
    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData("trees")]
    [InlineData("linear")]
    public void RawColumnsOfEveryTypeReachATrainerAndStockMLNetNeedsOnlyTheSelected(string trainer)
    {
        using var folder = new Folder();
        string[] signal = ["count", "flag", "gappy", "key", "pair", "review", "stamp", "town", "when"];
        IDataView train = Keyed(
            Raw(1)
                .With("idle", Toy.Linear(2000).Numbers("x0003"))
                .With("door", Enumerable.Range(0, 2000).Select(row => $"d{row % 3}").ToArray())
        );
        IDataView test = Keyed(Raw(2));

        ITransformer model = _ml
            .Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro(
                "Features",
                [.. signal, "idle", "door"],
                options: new() { Cutoff = VarProCutoff.Above(2) }
            )
            .Append<ITransformer>(
                trainer == "trees"
                    ? _ml.Regression.Trainers.FastTree(numberOfLeaves: 4)
                    : _ml.Regression.Trainers.LbfgsPoissonRegression(l1Regularization: 0)
            )
            .Fit(train);
        _ml.Model.Save(model, train.Schema, folder["model.zip"]);

        Assert.Equal(signal, model.GetVarProResult().Names());
        Assert.InRange(_ml.Regression.Evaluate(model.Transform(test)).RSquared, 0.93, 1);
        Assert.Equal(
            model.Transform(test).GetColumn<float>("Score"),
            Tool.StockScores(
                folder["model.zip"],
                _ml.Transforms.SelectColumns(signal).Fit(test).Transform(test),
                typeof(FastTreeRegressionTrainer)
            )
        );
        Assert.Equal(
            test.Schema.Where(column => !column.IsHidden).Select(column => column.Name).Concat(["Features", "Score"]),
            model.Transform(test).Schema.Where(column => !column.IsHidden).Select(column => column.Name)
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void APredictionEngineNeedsNoColumnThatWasDropped(bool encodes)
    {
        TransformsCatalog.FeatureSelectionTransforms catalog = _ml.Transforms.FeatureSelection;
        ITransformer model = (
            encodes
                ? catalog.SelectAndEncodeBasedOnVarPro("Features", Houses.Features)
                : catalog.SelectFeaturesBasedOnVarPro(Houses.Features)
        )
            .Append(_ml.Transforms.CopyColumns("Score", "Size"))
            .Fit(Houses.View(1));

        using PredictionEngine<Selected, Price> engine = _ml.Model.CreatePredictionEngine<Selected, Price>(model);

        Assert.Equal(3, engine.Predict(new Selected(3, "a.1")).Score);
        Toy.Refused(() => model.Transform(Toy.Linear().Columns()), "no column", "keeps");
    }

    [Fact]
    public void AnEmptySelectionPassesOnTheTopTwoAndNamesThem()
    {
        var options = new VarProOptions { Cutoff = VarProCutoff.Above(1000) };
        IDataView data = Houses.View(1);

        VarProTransformer whole = _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(Houses.Features, options: options).Fit(data);
        VarProTransformer encoded = _ml
            .Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", Houses.Features, options: options)
            .Fit(data);

        Assert.Equal(["Size", "Town"], whole.KeptInputs.Order());
        Assert.Equal(["Size", "Town", "Label"], whole.Transform(data).Schema.Select(column => column.Name));
        Assert.Equal(4, encoded.Transform(data).GetColumn<float[]>("Features").First().Length);
        Toy.Refused(() => encoded.WithCutoff(VarProCutoff.Top(3)), "Fit again");
        Toy.Refused(() => new VarProTransformer(VarProResult.FromJson(encoded.Result.ToJson())), "'Features'", "ml.Model.Save");
    }

    [Fact]
    public void TheResultIsFoundInANestedChainAndItsAbsenceIsExplained()
    {
        IDataView data = Houses.View(1);
        IEstimator<ITransformer> inner = _ml
            .Transforms.CopyColumns("Copy", "Size")
            .Append(_ml.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", Houses.Features));

        Assert.Equal(["Size", "Town"], _ml.Transforms.CopyColumns("Other", "Size").Append(inner).Fit(data).GetVarProResult().Names());
        Toy.Refused(() => Houses.Encoder(_ml).Fit(data).GetVarProResult(), "holds no VarPro selection");
    }

    /// <summary>Each column adds one part to the label. The times span five minutes, which a Single cannot resolve.</summary>
    private static ArrayView Raw(int seed)
    {
        Random random = Draws.For("raw", seed);
        double[][] parts = Draws.Repeat(9, () => Draws.Repeat(2000, () => (double)random.Next(2)));
        T[] From<T>(int part, Func<double, int, T> convert) => [.. parts[part].Select(convert)];
        return new ArrayView(2000)
            .With("Label", From(0, (_, row) => (float)(20 + parts.Sum(part => part[row]))))
            .With("count", From(0, (value, _) => (int)value + 7))
            .With("flag", From(1, (value, _) => value > 0))
            .With("gappy", From(2, (value, row) => row % 50 == 0 ? float.NaN : (float)value))
            .With("key", From(3, (value, _) => value > 0 ? "p" : "q"))
            .WithVector("pair", 2, row => new(2, [(float)parts[4][row], 1]))
            .With(
                "review",
                From(5, (value, _) => $"Order {random.Next(30)} of shop {random.Next(100, 130)} was {(value > 0 ? "GREAT!" : "awful")}")
            )
            .With("stamp", From(6, (value, _) => 1.7e9 + 20 * value))
            .With("town", From(7, (value, _) => value > 0 ? "up" : "down"))
            .With("when", From(8, (value, row) => row % 100 == 0 ? default : new DateTime(2024, 3, 1).AddMinutes(5 * value)));
    }

    private IDataView Keyed(IDataView data) =>
        _ml
            .Transforms.Conversion.MapValueToKey(
                "key",
                keyOrdinality: Microsoft.ML.Transforms.ValueToKeyMappingEstimator.KeyOrdinality.ByValue
            )
            .Fit(data)
            .Transform(data);

    private sealed record Selected(float Size, string Town);
}
