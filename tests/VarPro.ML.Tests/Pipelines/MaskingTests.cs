using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Pipelines;

/// <summary>Selection in front of a pipeline that names every column.</summary>
public class MaskingTests
{
    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData("mask")]
    [InlineData("mask for the trainer")]
    [InlineData("drop for the trainer")]
    [InlineData("encode for the trainer")]
    public void AnUnchangedPipelineLearnsFromTheKeptColumnsAsItWasMeasured(string form)
    {
        Dataset ames = RealData.Ames;
        ILookup<bool, int> isFresh = Enumerable.Range(0, ames.Label.Length).ToLookup(row => row % 3 == 0);
        (Dataset train, Dataset fresh) = (ames.Rows([.. isFresh[false]]), ames.Rows([.. isFresh[true]]));
        string[] columns = [.. ames.Features.Keys];
        IEstimator<ITransformer> mine = Featurizer(train.Columns().Schema).Append(Trainers.LightGbm());
        VarProOptions options = new() { Trainer = form == "mask" ? null : mine, MaximumTrainerFits = 16, Cutoff = VarProCutoff.Top(10) };
        TransformsCatalog.FeatureSelectionTransforms selection = _ml.Transforms.FeatureSelection;
        VarProEstimator select = form[0] switch
        {
            'm' => selection.SelectAndMaskBasedOnVarPro(columns, options: options),
            'd' => selection.SelectFeaturesBasedOnVarPro(columns, options: options),
            _ => selection.SelectAndEncodeBasedOnVarPro("Features", columns, options: options),
        };

        ITransformer model = select.Append(mine).Fit(train.Columns());

        VarProResult result = model.GetVarProResult();
        Dataset KeptOf(Dataset data) => data with { Features = data.Features.Where(each => result[each.Key].Selected).ToDictionary() };
        ITransformer alone = Featurizer(KeptOf(train).Columns().Schema).Append(Trainers.LightGbm()).Fit(KeptOf(train).Columns());
        double delivered = RSquared(Reloaded(model, train.Columns()), KeptOf(fresh).Columns());
        Assert.Equal(RSquared(alone, KeptOf(fresh).Columns()), delivered, 0.01);
        Assert.Equal(RSquared(model, fresh.Columns()), delivered, 1e-6);
        Assert.InRange(delivered, 0.8, 1);
        Assert.Equal(delivered, form == "mask" ? result.SkillWithSelected!.Value : result.Comparison!.WithKept, 0.05);
    }

    /// <summary>With one column the figure must be far below that of all, though the trainer names them all.</summary>
    [Fact]
    public void ATrainerThatMakesItsOwnVectorCannotReadADroppedColumnInTheSearch()
    {
        Dataset data = Toy.Linear(600);
        IEstimator<ITransformer> mine = Featurizer(data.Columns().Schema).Append(Trainers.Linear());
        VarProOptions options = new() { Trainer = mine, Cutoff = VarProCutoff.Top(1), MaximumTrainerFits = 8 };

        ITransformer model = _ml.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", data.Features.Keys, options: options)
            .Append(mine)
            .Fit(data.Columns());

        Assert.InRange(model.GetVarProResult().Comparison!.WithKept, 0.4, 0.6);
        Assert.InRange(RSquared(model, Toy.Linear(2000, seed: 2).Columns()), 0.4, 0.6);
    }

    /// <summary>AutoML builds its featurizer from the raw schema, and puts the pre-featurizer before it in every trial.</summary>
    [Fact]
    public void StepsBuiltFromTheRawSchemaLearnNothingFromADroppedColumn()
    {
        Dataset data = Toy.Linear(600);
        ITransformer model = _ml.Transforms.FeatureSelection.SelectAndMaskBasedOnVarPro(data.Features.Keys)
            .Append(Featurizer(data.Columns().Schema))
            .Append(_ml.Regression.Trainers.FastTree(numberOfTrees: 30))
            .Fit(data.Columns());
        Dataset fresh = Toy.Linear(seed: 2);

        Assert.All(model.Transform(fresh.Columns()).GetColumn<float[]>("Features"), row => Assert.Equal([1, 0, 0, 0], row[2..]));
        Assert.InRange(RSquared(model, fresh.Columns()), 0.9, 1);
        using PredictionEngine<Served, Answer> engine = _ml.Model.CreatePredictionEngine<Served, Answer>(Reloaded(model, data.Columns()));
        Assert.Equal(4, engine.Predict(new Served { First = 1, Second = -1 }).Score, 0.7);
    }

    [Theory]
    [MemberData(nameof(ColumnKinds.Names), MemberType = typeof(ColumnKinds))]
    public void AnyKindOfColumnCanBeMaskedOrBeTheOnlyOneKept(string kind)
    {
        IDataView data = ColumnKinds.Draw(kind, 1);
        foreach ((string kept, string dropped) in new[] { ("x", "idle"), ("idle", "x") })
        {
            VarProOptions options = new() { AlwaysKeep = [kept], Cutoff = VarProCutoff.Above(1e6) };
            ITransformer model = _ml.Transforms.FeatureSelection.SelectAndMaskBasedOnVarPro(["x", "idle"], options: options).Fit(data);

            IDataView masked = Reloaded(model, data).Transform(_ml.Transforms.DropColumns(dropped).Fit(data).Transform(data));

            Assert.Equal(data.Schema[dropped].Type, masked.Schema[dropped].Type);
            Assert.Equal(
                ["Label", "idle", "x"],
                masked.Schema.Where(each => !each.IsHidden).Select(each => each.Name).Order(StringComparer.Ordinal)
            );
            Assert.True(masked.Rank(["x", "idle"])[dropped].Status is FeatureStatus.Constant or FeatureStatus.AllMissing);
        }
    }

    [Fact]
    public void ATrainerThatReadsOnlyTheVectorLeavesTheDroppedColumnsAsTheyWere()
    {
        Dataset data = Toy.Linear();
        VarProOptions options = new() { Trainer = Trainers.Linear(), Cutoff = VarProCutoff.Top(2), MaximumTrainerFits = 8 };

        IDataView encoded = _ml.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", data.Features.Keys, options: options)
            .Fit(data.Columns())
            .Transform(data.Columns());

        Assert.Equal(data.Numbers("x0005"), encoded.GetColumn<float>("x0005"));
    }

    [Fact]
    public void AnotherCutoffStillMasks()
    {
        Dataset data = Toy.Linear();

        VarProTransformer one = _ml.Transforms.FeatureSelection.SelectAndMaskBasedOnVarPro(data.Features.Keys)
            .Fit(data.Columns())
            .WithCutoff(VarProCutoff.Top(1));

        Assert.Equal(
            one.KeptInputs,
            data.Features.Keys.Where(name => one.Transform(data.Columns()).GetColumn<float>(name).Distinct().Count() > 1)
        );
    }

    private IEstimator<ITransformer> Featurizer(DataViewSchema raw)
    {
        DataViewSchema.Column[] columns = [.. raw.Where(column => column.Name != "Label")];
        InputOutputColumnPair[] texts =
            [.. columns.Where(each => each.Type is TextDataViewType).Select(each => new InputOutputColumnPair(each.Name))];
        IEstimator<ITransformer> join = _ml.Transforms.Concatenate("Features", [.. columns.Select(column => column.Name)]);
        return texts.Length == 0 ? join : _ml.Transforms.Categorical.OneHotEncoding(texts).Append(join);
    }

    private double RSquared(ITransformer model, IDataView rows) => _ml.Regression.Evaluate(model.Transform(rows)).RSquared;

    private ITransformer Reloaded(ITransformer model, IDataView data)
    {
        using var saved = new MemoryStream();
        _ml.Model.Save(model, data.Schema, saved);
        return _ml.Model.Load(saved, out _);
    }

    private sealed class Served
    {
        [ColumnName("x0001")]
        public float First { get; set; }

        [ColumnName("x0002")]
        public float Second { get; set; }
    }

    private sealed class Answer
    {
        public float Score { get; set; }
    }
}
