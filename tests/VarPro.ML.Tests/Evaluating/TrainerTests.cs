using VarPro.ML.Cli.Training;

namespace VarPro.ML.Tests.Evaluating;

/// <summary>The user's trainer judges the sets, and what is said of the kept one holds on new rows.</summary>
public class TrainerTests
{
    private readonly MLContext _ml = new(1);

    private TransformsCatalog.FeatureSelectionTransforms Select => _ml.Transforms.FeatureSelection;

    [Theory]
    [InlineData("linear", "validated")]
    [InlineData("linear", "top:1")]
    [InlineData("LightGbm", "validated")]
    [InlineData("LightGbm", "smallest:0.15")]
    public void TheStatedMetricHoldsOnFreshRows(string kind, string cutoff)
    {
        IEstimator<ITransformer> trainer = kind == "linear" ? Trainers.Linear() : Trainers.LightGbm();
        VarProOptions options = new() { Trainer = trainer, Metric = VarProMetric.MeanAbsoluteError, Cutoff = VarProCutoff.Parse(cutoff) };
        (IDataView train, IDataView fresh) = (Curved(2400, seed: 1).Vector(), Curved(20_000, seed: 2).Vector());
        double OnFresh(ITransformer model) => _ml.Regression.Evaluate(model.Transform(fresh)).MeanAbsoluteError;

        ITransformer selected = Select.SelectFeaturesBasedOnVarPro("Features", options: options).Append(trainer).Fit(train);

        (VarProComparison stated, double all) = (selected.GetVarProResult().Comparison!, OnFresh(trainer.Fit(train)));
        Assert.Equal(OnFresh(selected), stated.WithKept, 0.05 * stated.WithKept);
        Assert.Equal(all, stated.WithAll, 0.05 * all);
        Assert.Equal(OnFresh(selected) - all, stated.Cost, 3 * stated.StandardError + 0.01 * all);
        Assert.InRange(stated.StandardError, 1e-4, 0.03);
    }

    [Fact]
    public void EachTrainerKeepsWhatItCanUse()
    {
        Dataset data = Curved(2400, seed: 1);

        Assert.Equal(["x0001", "x0003"], data.Select(new() { Trainer = Trainers.Linear() }).Names());
        Assert.Equal(["x0001", "x0002", "x0003"], data.Select(new() { Trainer = Trainers.LightGbm() }).Names());
    }

    [Theory]
    [InlineData(5)]
    [InlineData(120)]
    public void WhatOnlyTheTrainerCanSeeIsKept(int noise)
    {
        Dataset data = Toy.With(1200, 3 + noise, seed: 1, (x, luck) => 2 * x[1] + x[2] + 0.3 * luck);
        float[] tare = Array.ConvertAll(data.Numbers("x0001"), value => 1000 + 100 * value);
        data = data.With("x0001", tare).With("x0002", tare.Zip(data.Numbers("x0002"), (own, net) => own + net).ToArray());
        var trainer = new StockTrainer(isLinear: true, new("Label", "Features", null), isClassification: false, oneClass: null);

        VarProResult result = data.Select(new() { Trainer = trainer });

        Assert.InRange(data.Select().SkillWithAll!.Value, 0, 0.4);
        Assert.Equal(["x0001", "x0002", "x0003"], result.Names());
        Assert.Equal(5 / 5.09, result.Comparison!.WithKept, 0.01);
    }

    [Fact]
    public void ColumnsThatChanceChoseAreNotFlattered()
    {
        double[] stated =
        [
            .. Enumerable
                .Range(1, 4)
                .Select(seed => Toy.With(200, 800, seed, (_, noise) => noise > 0))
                .Select(data => data.Vector().RankSlots(new() { Trainer = Trainers.Logistic(), Cutoff = VarProCutoff.Top(10) }))
                .Select(result => result.Comparison!.WithKept),
        ];

        Assert.Equal(0.5, stated.Average(), 0.07);
    }

    [Fact]
    public void FromNoiseNothingIsSelected() =>
        Assert.Empty(Toy.With(600, 8, seed: 2, (_, noise) => noise).Select(new() { Trainer = Trainers.Linear() }).Selected);

    [Fact]
    public void AllThreeFormsTakeATrainer()
    {
        Dataset data = Curved(1200, seed: 3);
        string[] names = [.. data.Features.Keys];
        IEstimator<ITransformer> naming = _ml.Transforms.Concatenate("Features", names).Append(Trainers.Linear());
        VarProOptions bare = new() { Trainer = Trainers.Linear() };

        VarProResult[] results =
        [
            Select.SelectFeaturesBasedOnVarPro("Features", options: bare).Fit(data.Vector()).Result,
            Select.SelectAndEncodeBasedOnVarPro("Features", names, options: bare).Fit(data.Columns()).Result,
            Select.SelectFeaturesBasedOnVarPro(names, options: bare).Fit(data.Columns()).Result,
            Select.SelectFeaturesBasedOnVarPro(names, options: new() { Trainer = naming }).Fit(data.Columns()).Result,
        ];

        Assert.All(results, result => Assert.Equal(["x0001", "x0003"], result.Names()));
        Assert.All(results, result => Assert.Equal(4.25 / 6.5, result.Comparison!.WithKept, 0.05));
    }

    [Fact]
    public void StepsThatNameADroppedColumnFindItBlank()
    {
        Dataset data = Toy.Linear(600, 3).With("town", Enumerable.Range(0, 600).Select(row => $"t{row * 7 % 5}").ToArray());
        IEstimator<ITransformer> steps = _ml
            .Transforms.Categorical.OneHotEncoding("town")
            .Append(_ml.Transforms.Concatenate("Features", [.. data.Features.Keys]))
            .Append(Trainers.Linear());
        var spy = new Spy(steps, rows => Assert.Null(rows.Schema.GetColumnOrNull("Features")));

        VarProResult result = data.Select(new() { Trainer = spy, Cutoff = VarProCutoff.Top(1) });

        Assert.Equal(4 / 8.25, result.Comparison!.WithKept, 0.08);
        Assert.Equal(8 / 8.25, result.Comparison.WithAll, 0.02);
    }

    [Theory]
    [InlineData(6, 40)]
    [InlineData(700, 40)]
    [InlineData(700, 12)]
    public void TheFitsAreBoundedHoweverManyColumnsThereAre(int columns, int most)
    {
        var spy = new Spy(Trainers.Linear());
        VarProOptions options = most == 40 ? new() { Trainer = spy } : new() { Trainer = spy, MaximumTrainerFits = most };

        VarProResult result = Toy.With(300, columns, 1, (x, noise) => x.Take(60).Sum() + noise).Vector().RankSlots(options);

        Assert.InRange(spy.Fits, 8, most);
        Assert.Equal($"{spy.Fits}", result.Settings["trainerFits"]);
    }

    [Fact]
    public void TheToleranceOfSmallestIsInTheMetric()
    {
        Dataset data = Toy.With(1500, 6, 1, (x, noise) => 100 * (3 * x[0] + x[1] + 0.4 * x[2] + noise));
        VarProOptions options = new() { Trainer = Trainers.LightGbm(), Metric = VarProMetric.RootMeanSquaredError };
        int Kept(string cutoff) => data.Select(options with { Cutoff = VarProCutoff.Parse(cutoff) }).Selected.Count;

        // The errors are about 100 with three features, 108 with two and 147 with one.
        Assert.Equal([3, 3, 2, 1], [Kept("smallest"), Kept("smallest:2"), Kept("smallest:15"), Kept("smallest:60")]);
        Toy.Refused(() => data.Select(new() { Cutoff = VarProCutoff.SmallestWithin(15) }), "15", "below 1");
        Toy.Refused(() => data.Select().WithCutoff(VarProCutoff.SmallestWithin(15)), "15", "below 1");
    }

    [Fact]
    public void AMetricAloneIsTakenOfOurOwnTrees()
    {
        Dataset data = Toy.With(3000, 6, 1, (x, noise) => 50 + 10 * (x[0] > 0 ? 1 : -1) + 5 * noise);

        VarProResult result = data.Select(new() { Metric = VarProMetric.MeanAbsoluteError });

        Assert.Equal(["x0001"], result.Names());
        Assert.Equal(5 * Math.Sqrt(2 / Math.PI), result.Comparison!.WithKept, 0.25);
        Assert.Contains("Held-out MAE: ", result.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void AMetricAloneKeepsWhatSurelyMatters()
    {
        // The third feature is plain to see, and adds only 0.0003 of R squared.
        Dataset data = Toy.With(8000, 4, 1, (x, noise) => 10 * Math.Sign(x[0]) + 4 * Math.Sign(x[1]) + 0.2 * Math.Sign(x[2]) + noise);

        Assert.Equal(["x0001", "x0002", "x0003"], data.Select(new() { Metric = VarProMetric.RSquared }).Names());
    }

    [Fact]
    public void OutliersThatSwampTheMetricDoNotCostWhatSurelyMatters()
    {
        string[] Kept(int seed)
        {
            Dataset data = Toy.With(1000, 6, seed, (x, noise) => x[0] + x[1] + x[2] + 0.5 * noise);
            Array.ForEach([100, 500, 900], row => data.Numbers("Label")[row] = 3000);
            return data.Select(new() { Trainer = Trainers.Linear() }).Names();
        }

        Assert.All(Enumerable.Range(1, 4), seed =>
            Assert.Superset(new HashSet<string> { "x0001", "x0002", "x0003" }, Kept(seed).ToHashSet())
        );
    }

    [Fact]
    public void WhatIsAlwaysKeptIsInEverySet()
    {
        VarProResult result = Curved(1200, seed: 3).Select(new() { Trainer = Trainers.Linear(), AlwaysKeep = ["x0007"] });

        Assert.Equal(["x0001", "x0003", "x0007"], result.Names());
        Assert.NotNull(result.Comparison);
    }

    [Fact]
    public void ThePapersMethodTakesATrainerToo()
    {
        VarProOptions options = VarProOptions.Paper with { Repetitions = 50, Trainer = Trainers.Linear(), Cutoff = VarProCutoff.Validated };

        Assert.Equal(["x0001", "x0003"], Curved(1200, seed: 3).Select(options).Names());
    }

    [Fact]
    public void TheComparisonGoesWithTheSetThatItWasMeasuredFor()
    {
        VarProResult result = Curved(1200, seed: 3).Select(new() { Trainer = Trainers.Linear() });
        VarProResult loaded = VarProResult.FromJson(result.ToJson());

        Assert.Equal(result.ToString(), loaded.ToString());
        Assert.Null(loaded.WithCutoff(VarProCutoff.Above(2)).Comparison);
        Assert.Equal(result.ToJson(), loaded.WithCutoff(VarProCutoff.Above(2)).WithCutoff(VarProCutoff.Validated).ToJson());
        Assert.Equal(["x0001"], loaded.WithCutoff(VarProCutoff.Validated.AtMost(1)).Names());
        Assert.Equal(result.Names(), loaded.WithCutoff(VarProCutoff.Smallest).Names());
    }

    [Fact]
    public void TheResultIsTheSameAtAnyThreadCount()
    {
        string With(int threads) =>
            Curved(600, seed: 4).Select(new() { Trainer = Trainers.Linear(), Resamples = 2, NumberOfThreads = threads }).ToJson();

        Assert.Equal(With(1), With(3));
    }

    /// <summary>A linear model can explain 4.25 of its variance of 6.5, and gets nothing from the second feature.</summary>
    private static Dataset Curved(int rows, int seed) =>
        Toy.With(rows, 10, seed, (x, noise) => 2 * x[0] + x[1] * x[1] + 0.5 * x[2] + 0.5 * noise);
}
