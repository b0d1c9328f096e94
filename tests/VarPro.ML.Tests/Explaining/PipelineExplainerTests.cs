using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Explaining;

/// <summary>Explainers of selections that come after other steps, and explainers inside saved chains.</summary>
public sealed class PipelineExplainerTests : IDisposable
{
    private readonly MLContext _ml = new(1);
    private readonly Folder _folder = new();

    [Theory]
    [InlineData("slots")]
    [InlineData("columns")]
    [InlineData("encoded")]
    public void AfterAnInPlaceStepRawAndPreparedRowsGetTheSameEstimates(string form)
    {
        TransformsCatalog.FeatureSelectionTransforms catalog = _ml.Transforms.FeatureSelection;
        string scaled = form == "slots" ? "Features" : "x";
        ITransformer model = _ml
            .Transforms.Conversion.ConvertType("Label")
            .Append(_ml.Transforms.NormalizeMinMax(scaled))
            .Append(
                form == "slots" ? catalog.SelectFeaturesBasedOnVarPro("Features")
                : form == "columns" ? catalog.SelectFeaturesBasedOnVarPro(["x", "z", "idle"])
                : catalog.SelectAndEncodeBasedOnVarPro("Encoded", ["x", "z", "idle"])
            )
            .Fit(Rows(1));
        model.GetVarProResult().GetExplainer().WithTop(1).Save(_folder["e.json"]);
        var explainer = VarProExplainer.Load(_folder["e.json"]);

        float[] estimates = Estimates(explainer, model.Transform(Rows(2)));

        Assert.InRange(estimates.Zip(Rows(2).GetColumn<float>("Label"), (a, b) => Math.Abs(a - b)).Average(), 0, 0.4);
        Assert.Equal(estimates, Estimates(explainer, Rows(2)));
        Assert.Equal(estimates, Estimates(explainer, Rows(2, hasLabel: false)));
    }

    [Fact]
    public void APredictionEngineTakesRawRows()
    {
        ITransformer model = _ml
            .Transforms.Expression("Size", "x => 100 * x", "Size")
            .Append(_ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(Houses.Features))
            .Fit(Houses.View(1));
        VarProExplainer explainer = model.GetVarProResult().GetExplainer();

        using PredictionEngine<House, Estimated> engine = _ml.Model.CreatePredictionEngine<House, Estimated>(explainer);

        Assert.Equal(Estimates(explainer, model.Transform(Houses.View(2))), Houses.Draw(2).Select(house => engine.Predict(house).Estimate));
    }

    [Fact]
    public void WithoutTheStepsRawRowsAreRefusedAndPreparedOnesThatWereStoredAreNot()
    {
        ITransformer normalizer = _ml.Transforms.NormalizeMinMax("x").Fit(Rows(1));
        VarProExplainer explainer = normalizer.Transform(Rows(1)).Rank(["x", "z"]).GetExplainer();
        using (FileStream stream = File.Create(_folder["rows.idv"]))
            _ml.Data.SaveAsBinary(normalizer.Transform(Rows(2)), stream);

        Toy.Refused(() => explainer.Transform(Rows(2)), "'x'", "written over", "model.Transform(rows)");
        Assert.Equal(
            Estimates(explainer, normalizer.Transform(Rows(2))), Estimates(explainer, _ml.Data.LoadFromBinary(_folder["rows.idv"]))
        );
    }

    [Fact]
    public void RowsThatHadOnlySomeOfTheStepsAreRefused()
    {
        IEstimator<ITransformer> Scaled(string column) => _ml.Transforms.Expression(column, "x => 2 * x", column);
        ITransformer model =
            Scaled("x").Append(Scaled("z")).Append(_ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(["x", "z"])).Fit(Rows(1));

        Toy.Refused(() => model.GetVarProResult().GetExplainer().Transform(Scaled("x").Fit(Rows(2)).Transform(Rows(2))), "'z'");
    }

    [Fact]
    public void AChainThatHoldsAnExplainerSavesWholeAndGivesItBack()
    {
        ITransformer model = _ml
            .Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", Houses.Features)
            .Append(_ml.Regression.Trainers.Sdca(maximumNumberOfIterations: 5))
            .Fit(Houses.View(1));
        VarProExplainer explainer = model.GetVarProResult().GetExplainer();
        IDataView rows = Houses.View(2);

        _ml.Model.Save(model, rows.Schema, _folder["m.zip"]);
        Toy.Refused(() => VarProExplainer.Load(_folder["m.zip"]), "no explainer");
        _ml.Model.Save(model.Append(explainer), rows.Schema, _folder["m.zip"]);

        Assert.Equal(model.Transform(rows).GetColumn<float>("Score"), Tool.StockScores(_folder["m.zip"], rows));
        Assert.Equal(
            model.Transform(rows).Schema.Select(column => column.Name),
            _ml.Model.Load(_folder["m.zip"], out _).Transform(rows).Schema.Select(column => column.Name)
        );
        Assert.Equal(Estimates(explainer, rows), Estimates(VarProExplainer.Load(_folder["m.zip"]), rows));
        Toy.Refused(() => VarProExplainer.Load(_folder.Write("cut.zip", File.ReadAllBytes(_folder["m.zip"])[..900])), "cut.zip");
    }

    [Theory]
    [InlineData("slots")]
    [InlineData("encoded")]
    [InlineData("no earlier step")]
    public void AnExplainerBeforeAModelLeavesItsScoresAloneAndLoads(string form)
    {
        TransformsCatalog.FeatureSelectionTransforms catalog = _ml.Transforms.FeatureSelection;
        IEstimator<ITransformer> select = form == "slots"
            ? catalog.SelectFeaturesBasedOnVarPro("Features")
            : catalog.SelectAndEncodeBasedOnVarPro("Features", ["x", "z", "idle"]);
        ITransformer model = _ml
            .Transforms.NormalizeMinMax(form == "slots" ? "Features" : form == "encoded" ? "x" : "Label")
            .Append(select)
            .Append(_ml.Regression.Trainers.Sdca(maximumNumberOfIterations: 5))
            .Fit(Rows(1));
        VarProExplainer explainer = model.GetVarProResult().GetExplainer();
        ITransformer chain = explainer.Append(model);
        float[] scores = [.. model.Transform(Rows(2)).GetColumn<float>("Score")];

        _ml.Model.Save(chain, Rows(1).Schema, _folder["m.zip"]);

        Assert.Equal(scores, chain.Transform(Rows(2)).GetColumn<float>("Score"));
        Assert.Equal(Estimates(explainer, model.Transform(Rows(2))), chain.Transform(Rows(2)).GetColumn<float>("Estimate"));
        Assert.Equal(scores, _ml.Model.Load(_folder["m.zip"], out _).Transform(Rows(2)).GetColumn<float>("Score"));
    }

    [Fact]
    public void AnExplainerOfAJoinedVectorMustComeLastInAChainThatIsSaved()
    {
        ITransformer model = _ml
            .Transforms.Concatenate("Joined", "x", "z", "idle")
            .Append(_ml.Transforms.NormalizeMinMax("Joined"))
            .Append(_ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Joined"))
            .Append(_ml.Regression.Trainers.Sdca(featureColumnName: "Joined", maximumNumberOfIterations: 5))
            .Fit(Rows(1));

        VarProExplainer explainer = model.GetVarProResult().GetExplainer();
        float[] Stored(ITransformer chain)
        {
            _ml.Model.Save(chain, Rows(1).Schema, _folder["m.zip"]);
            return [.. _ml.Model.Load(_folder["m.zip"], out _).Transform(Rows(2)).GetColumn<float>("Score")];
        }

        Assert.Equal(explainer.Append(model).Transform(Rows(2)).GetColumn<float>("Score"), Stored(model.Append(explainer)));
        Assert.Contains(
            "'Joined'", Assert.ThrowsAny<ArgumentException>(() => Stored(explainer.Append(model))).Message, StringComparison.Ordinal
        );
    }

    [Fact]
    public void AChainThatHoldsAnExplainerIsNotExportedWithoutItsModel()
    {
        ITransformer model = _ml.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Encoded", ["x", "z"]).Fit(Rows(1));
        VarProExplainer explainer = model.GetVarProResult().GetExplainer();

        foreach (ITransformer chain in (ITransformer[])[model.Append(explainer), explainer.Append(model)])
        {
            VarProException refusal = Assert.Throws<VarProException>(() => _ml.Model.ConvertToOnnx(chain, Rows(1), Stream.Null));
            Assert.Contains("Export the model alone", refusal.Message, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void AStoredZipGivesBackItsExplainerWithItsSteps()
    {
        float[] estimates = Estimates(VarProExplainer.Load(Fixtures.PathOf("model-with-explainer-v2.zip")), Rows(2));

        Assert.InRange(estimates.Zip(Rows(2).GetColumn<float>("Label"), (a, b) => Math.Abs(a - b)).Average(), 0, 0.4);
    }

    public void Dispose() => _folder.Dispose();

    private static float[] Estimates(VarProExplainer explainer, IDataView rows) =>
        [.. explainer.Transform(rows).GetColumn<float>("Estimate")];

    /// <summary>x runs to 500, so a normalizer changes it greatly.</summary>
    private static ArrayView Rows(int seed, bool hasLabel = true)
    {
        Random random = Draws.For("in place", seed);
        float[][] rows = Draws.Repeat(600, () => new[] { 500 * random.NextSingle(), random.NextSingle(), random.NextSingle() });
        ArrayView view = new ArrayView(600).WithVector("Features", 3, row => new(3, rows[row]));
        foreach ((int slot, string name) in ((string[])["x", "z", "idle"]).Index())
            view.With(name, Array.ConvertAll(rows, row => row[slot]));
        return hasLabel ? view.With("Label", Array.ConvertAll(rows, row => row[0] / 100 + 3 * row[1])) : view;
    }

    private sealed class Estimated
    {
        public float Estimate { get; set; }
    }
}
