using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Evaluating;

/// <summary>The user's trainer is judged as ML.NET would judge it, and a mistake in its set-up is named.</summary>
public class TrainerSetUpTests
{
    private static readonly string[] Causes = ["x0001", "x0002", "x0003"];

    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData("Label", false)]
    [InlineData("LogPrice", false)]
    [InlineData("Label", true)]
    public void ATrainerIsJudgedAgainstTheLabelThatItLearned(string learned, bool isUndone)
    {
        IEstimator<ITransformer> mine = _ml.Transforms.Expression(learned, "y => log(y)", "Price")
            .Append(_ml.Regression.Trainers.FastTree(learned, numberOfTrees: 40));
        mine = isUndone ? mine.Append(_ml.Transforms.Expression("Score", "y => exp(y)", "Score")) : mine;

        ITransformer model = Select(new() { Trainer = mine, MaximumTrainerFits = 16 }).Append(mine).Fit(Prices(1));

        VarProResult result = model.GetVarProResult();
        Assert.Equal(Causes, result.Names());
        double onFreshRows = _ml.Regression.Evaluate(model.Transform(Prices(2)), isUndone ? "Price" : learned).RSquared;
        Assert.Equal(onFreshRows, result.Comparison!.WithKept, 0.04);
    }

    [Fact]
    public void ATrainerFarBelowGuessingHasNoSay()
    {
        IEstimator<ITransformer> mine = _ml.Regression.Trainers.FastTree("Price", numberOfTrees: 40)
            .Append(_ml.Transforms.Expression("Score", "y => y / 1000", "Score"));

        VarProResult result = Select(new() { Trainer = mine }).Fit(Prices(1)).Result;

        result.Warns("far worse than guessing");
        Assert.Equal(Causes, result.Names());
        Assert.Equal(Select(new()).Fit(Prices(1)).Result.HeldOutSummary, result.HeldOutSummary);
        Toy.Refused(() => Select(new() { Trainer = mine }).CostWithout(Prices(1), "x0004"), "far worse than guessing");
    }

    [Fact]
    public void RawScoresOfClassesGiveNoLogLoss()
    {
        IDataView data = Toy.With(300, 4, 1, (x, _) => x[0] > 0.4 ? "a" : x[1] > 0 ? "b" : "c").Vector();
        VarProOptions With(bool useProbabilities) =>
            new()
            {
                Trainer = _ml.Transforms.Conversion.MapValueToKey("Label")
                    .Append(_ml.MulticlassClassification.Trainers.OneVersusAll(
                        _ml.BinaryClassification.Trainers.LinearSvm(),
                        useProbabilities: useProbabilities
                    )),
                MaximumTrainerFits = 8,
                Metric = VarProMetric.LogLoss,
            };

        Toy.Refused(() => data.RankSlots(With(false)), "not probabilities", "AUC");
        Assert.InRange(data.RankSlots(With(true)).Comparison!.WithAll, 0, Math.Log(3));
        Assert.InRange(data.RankSlots(With(false) with { Metric = null }).Comparison!.WithAll, 0.8, 1);
    }

    [Theory]
    [InlineData(0, "400 of the 400 validation rows repeat a training row")]
    [InlineData(320, "80 of the 400 validation rows repeat a training row")]
    public void ValidationRowsThatRepeatTheTrainingRowsAreRefused(int first, string message)
    {
        Dataset all = Toy.Linear(800);
        VarProOptions options = new() { ValidationData = all.Rows([.. Enumerable.Range(first, 400)]).Columns() };

        Toy.Refused(() => all.Rows([.. Enumerable.Range(0, 400)]).Columns().Rank(all.Features.Keys, options), message);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(7)]
    [InlineData(9)]
    [InlineData(12)]
    public void ValidationRowsThatAreEqualByChanceAreAccepted(int flags)
    {
        Dataset Draw(int seed)
        {
            Dataset data = Toy.With(400, flags, seed, (x, noise) => Math.Sign(x[0]) + noise > 0);
            Array Flags(string name) => Array.ConvertAll(data.Numbers(name), x => x > 0);
            return data with { Features = data.Features.Keys.ToDictionary(name => name, Flags) };
        }

        Assert.Contains("x0001", Draw(1).Columns().Rank(Draw(1).Features.Keys, new() { ValidationData = Draw(2).Columns() }).Names());
    }

    private static IDataView Prices(int seed)
    {
        Dataset data = Toy.With(1500, 6, seed, (x, noise) => Math.Exp(12 + 0.3 * x[0] + 0.2 * x[1] + 0.1 * x[2] + 0.1 * noise));
        return new ArrayView(1500).With("Price", data.Label)
            .WithVector(
                "Features",
                6,
                row => new VBuffer<float>(6, [.. data.Features.Keys.Select(name => data.Numbers(name)[row])]),
                [.. data.Features.Keys]
            );
    }

    private VarProEstimator Select(VarProOptions options) =>
        _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features", labelColumnName: "Price", options: options);
}
