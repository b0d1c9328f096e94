using Microsoft.ML.Data;
using VarPro.ML.Support;

namespace VarPro.ML.Tests.Pipelines;

/// <summary>A trainer that works on all the features still works on a few.</summary>
public class FewSlotTests
{
    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData(100, 1, 1)]
    [InlineData(300, 1, 1)]
    [InlineData(300, 2, 1)]
    [InlineData(1000, 1, 1)]
    [InlineData(700, 4, 0.3)]
    [InlineData(11_000, 1, 0.3)]
    public void DefaultSdcaLearnsFromWhatIsKept(int rows, int causes, float scale)
    {
        Dataset Draw(int count, int seed)
        {
            Dataset data = Toy.With(count, 40, seed, (x, noise) => 5 + 3 * x.Take(causes).Sum() / Math.Sqrt(causes) + noise);
            Array Scaled(string name) => Array.ConvertAll(data.Numbers(name), x => scale * x);
            return data with { Features = data.Features.Keys.ToDictionary(name => name, Scaled) };
        }
        (Dataset train, Dataset fresh) = (Draw(rows, 1), Draw(1000, 2));
        VarProEstimator encode = _ml.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", train.Features.Keys);
        VarProResult slots = VarProResult.FromJson(train.Vector().RankSlots().ToJson());

        Assert.InRange(RSquared(encode.Fit(train.Columns()), train.Columns(), fresh.Columns()), 0.87, 1);
        IEstimator<ITransformer> mask = _ml.Transforms.FeatureSelection.SelectAndMaskBasedOnVarPro(train.Features.Keys)
            .Append(_ml.Transforms.Concatenate("Features", [.. train.Features.Keys]));
        Assert.InRange(RSquared(mask.Fit(train.Columns()), train.Columns(), fresh.Columns()), 0.87, 1);
        Assert.InRange(RSquared(new VarProTransformer(slots), train.Vector(), fresh.Vector()), 0.87, 1);
    }

    [Theory]
    [InlineData(300, false, 2)]
    [InlineData(300, true, 1)]
    [InlineData(4000, false, 1)]
    public void TheConstantSlotComesLastAndOnlyWhereItIsNeeded(int rows, bool isClasses, int width)
    {
        Dataset data = isClasses ? Toy.With(rows, 5, 1, (x, _) => x[0] > 0) : Toy.With(rows, 5, 1, (x, _) => x[0]);

        IDataView kept = _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(
            "Features",
            options: new() { Cutoff = VarProCutoff.Top(1) }
        )
            .Fit(data.Vector())
            .Transform(data.Vector());

        Assert.Equal(data.Numbers("x0001").Select(value => new[] { value, 1 }[..width]), kept.GetColumn<float[]>("Features"));
        Assert.Equal(
            width == 1 ? ["x0001"] : ["Features.x0001", "Features_isMissing.0"],
            Getters.Names(kept.Schema["Features"], "SlotNames")
        );
    }

    /// <summary>A level's score holds each row's own label, which a linear trainer must not trust above the one-hot slots.</summary>
    [Fact]
    public void EncodingAPanelCostsALinearTrainerNothingBesideOneHot()
    {
        Random random = Draws.For("panel", 1);
        (double[] ability, int[] start) = (random.Normals(595), Draws.Repeat(595, () => random.Next(40)));
        int[] school = Draws.Repeat(595, () => random.Next(8, 18));
        double Wage(int person, int year) =>
            5 + 0.25 * ability[person] + 0.1 * year + 0.01 * start[person] + 0.08 * school[person] + 0.2 * random.Normal();
        IDataView Of(int[] rows) =>
            new ArrayView(rows.Length)
                .With("person", Array.ConvertAll(rows, row => $"p{row / 7}"))
                .With("experience", Array.ConvertAll(rows, row => (float)(start[row / 7] + row % 7)))
                .With("school", Array.ConvertAll(rows, row => (float)school[row / 7]))
                .With("Label", Array.ConvertAll(rows, row => (float)Wage(row / 7, row % 7)));
        ILookup<bool, int> isFresh = Enumerable.Range(0, 7 * 595).ToLookup(_ => random.Next(3) == 0);
        (IDataView train, IDataView fresh) = (Of([.. isFresh[false]]), Of([.. isFresh[true]]));
        double With(IEstimator<ITransformer> features) => RSquared(features.Fit(train), train, fresh);
        string[] names = ["person", "experience", "school"];
        IEstimator<ITransformer> oneHot = _ml.Transforms.Categorical.OneHotEncoding("person")
            .Append(_ml.Transforms.Concatenate("Features", names))
            .Append(_ml.Transforms.NormalizeMinMax("Features"));

        Assert.InRange(
            With(_ml.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", names)) - With(oneHot),
            -0.005,
            1
        );
    }

    private double RSquared(ITransformer features, IDataView train, IDataView fresh)
    {
        ITransformer model = _ml.Regression.Trainers.Sdca().Fit(_ml.Data.Cache(features.Transform(train)));
        return _ml.Regression.Evaluate(model.Transform(features.Transform(fresh))).RSquared;
    }
}
