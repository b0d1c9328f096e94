using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Pipelines;

public class SlotSelectionTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void KeptSlotsHaveTheirValuesNamesAndAnnotations()
    {
        IDataView data = Encoded(Houses.View(1), normalize: true);

        VarProTransformer selection = _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Chosen", "Features").Fit(data);

        IDataView output = selection.Transform(data);
        Assert.Equal(["Size", "Town"], selection.Result.Names());
        Assert.Equal(4, selection.Result.Features.Count);
        Assert.Equal(["Size", "Town.a.1", "Town.a.2", "Town.a.3"], SlotNames(output, "Chosen").Order());
        Assert.True(output.Schema["Chosen"].IsNormalized());
        int[] slots = [.. selection.Result.Selected.SelectMany(feature => feature.Slots).Order()];
        Assert.Equal(
            output.GetColumn<float[]>("Features").Select(row => Array.ConvertAll(slots, slot => row[slot])),
            output.GetColumn<float[]>("Chosen")
        );
    }

    [Fact]
    public void OneHotSlotsScoreAsTheirSourceColumnWouldOrApartIfAsked()
    {
        IDataView data = Encoded(Houses.View(1), normalize: false);

        Assert.Equal(Houses.View(1).Rank(Houses.Features).Scores(), data.RankSlots().Scores());
        VarProResult apart = data.RankSlots(new() { KeepOneHotTogether = false });
        Assert.Equal(9, apart.Features.Count);
        Assert.True(apart["Town.a.3"].Selected);
    }

    [Fact]
    public void DoublesWorkToo()
    {
        IDataView data = _ml
            .Transforms.Conversion.ConvertType("Features", outputKind: DataKind.Double)
            .Fit(Toy.Linear().Vector())
            .Transform(Toy.Linear().Vector());

        IDataView output = _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features").Fit(data).Transform(data);

        Assert.Equal(Toy.Signal, SlotNames(output, "Features"));
        Assert.Equal(Toy.Linear().Numbers("x0002")[0], output.GetColumn<double[]>("Features").First()[1]);
    }

    [Fact]
    public void ItWorksInPredictionEnginesAndSavedModelsWithoutOurLibrary()
    {
        using var folder = new Folder();
        IDataView data = Houses.View(1);
        ITransformer model = Houses
            .Encoder(_ml)
            .Append(_ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features"))
            .Append(_ml.Transforms.NormalizeMinMax("Features"))
            .Append(_ml.Regression.Trainers.Sdca(maximumNumberOfIterations: 30))
            .Fit(data);
        float[] scores = [.. model.Transform(data).GetColumn<float>("Score")];
        _ml.Model.Save(model, data.Schema, folder["model.zip"]);

        Assert.InRange(_ml.Regression.Evaluate(model.Transform(Houses.View(2))).RSquared, 0.85, 1);
        foreach (ITransformer each in new[] { model, _ml.Model.Load(folder["model.zip"], out _) })
        {
            using PredictionEngine<House, Price> engine = _ml.Model.CreatePredictionEngine<House, Price>(each);
            Assert.Equal(scores[0], engine.Predict(Houses.Draw(1)[0]).Score);
        }
        Assert.Equal(scores, Tool.StockScores(folder["model.zip"], data));
    }

    [Fact]
    public void ItCanBeCutAgainWithoutARefit()
    {
        IDataView data = Toy.Linear(1500).Vector();
        VarProTransformer selection = _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features").Fit(data);

        Assert.Equal(4, SlotNames(selection.WithCutoff(VarProCutoff.Top(4)).Transform(data), "Features").Length);
        Assert.Equal(6, SlotNames(selection.WithCutoff(VarProCutoff.Top(6)).Transform(data), "Features").Length);
        Assert.Equal(Toy.Signal, SlotNames(selection.Transform(data), "Features"));
    }

    [Fact]
    public void AnEmptySelectionPassesOnTheBestTwoOrThrowsIfAsked()
    {
        IDataView data = Toy.Linear(1500).Vector();
        var nothing = new VarProOptions { Cutoff = VarProCutoff.Above(1e6) };

        var model = _ml
            .Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features", options: nothing)
            .Append(_ml.Regression.Trainers.Sdca(maximumNumberOfIterations: 5))
            .Fit(data);

        VarProResult result = model.OfType<VarProTransformer>().Single().Result;
        Assert.Empty(result.Selected);
        Assert.Equal(Toy.Signal, SlotNames(model.Transform(data), "Features"));
        Toy.Refused(
            () =>
                _ml
                    .Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(
                        "Features",
                        options: nothing with
                        {
                            ThrowIfNothingSelected = true,
                        }
                    )
                    .Fit(data),
            "No feature passed"
        );
    }

    [Theory]
    [InlineData("features", "Label", "no feature column 'features'. Did you mean 'Features'")]
    [InlineData("Features", "Price", "no label column 'Price'")]
    [InlineData("Text", "Label", "'Text' is of type String")]
    [InlineData("Ragged", "Label", "variable-length")]
    [InlineData("Whole", "Label", "vector of Int32")]
    [InlineData("Features", "Ragged", "one value a row")]
    [InlineData("Features", "Features", "Name it once")]
    public void AWrongSchemaFailsBeforeAnyRowIsRead(string features, string label, string part)
    {
        static T Unread<T>(int row) => throw new InvalidDataException($"Row {row} was read.");
        IDataView data = new ArrayView(50)
            .With("Label", NumberDataViewType.Single, Unread<float>)
            .With("Text", TextDataViewType.Instance, Unread<ReadOnlyMemory<char>>)
            .WithVector("Features", 3, Unread<VBuffer<float>>)
            .WithVector("Ragged", 0, Unread<VBuffer<float>>)
            .With("Whole", new VectorDataViewType(NumberDataViewType.Int32, 2), Unread<VBuffer<int>>);
        VarProEstimator estimator = _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(features, labelColumnName: label);

        Toy.Refused(() => estimator.Fit(data), part);
        // A chain asks each estimator for its schema before it fits the first, which here would read the rows.
        Toy.Refused(() => _ml.Transforms.NormalizeMinMax("Scaled", "Label").Append(estimator).Fit(data), part);
    }

    [Fact]
    public void DataOfAnotherWidthOrSlotOrderIsRefused()
    {
        Dataset data = Toy.Linear();
        VarProTransformer selection = _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features").Fit(data.Vector());

        Toy.Refused(() => selection.Transform(Toy.Linear(columns: 14).Vector()), "14", "6 slots");
        Toy.Refused(
            () => selection.GetOutputSchema((data with { Features = data.Features.Reverse().ToDictionary() }).Vector().Schema),
            "is 'x000",
            "but it was 'x000"
        );
    }

    private static string[] SlotNames(IDataView data, string column)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        data.Schema[column].GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    private IDataView Encoded(IDataView data, bool normalize) =>
        (normalize ? Houses.Encoder(_ml).Append(_ml.Transforms.NormalizeMinMax("Features")) : Houses.Encoder(_ml))
            .Fit(data)
            .Transform(data);
}
