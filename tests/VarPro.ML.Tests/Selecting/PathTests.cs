using System.Text.Json.Nodes;

namespace VarPro.ML.Tests.Selecting;

/// <summary>The path, on tables whose best sets and true errors can be worked out.</summary>
public class PathTests
{
    /// <summary>The label is 3 x1 + 2 x2 + x3 plus noise of variance 1, and "twin" is nearly x1.</summary>
    private static Dataset Graded(int columns = 6)
    {
        Dataset data = Toy.With(3000, columns, 1, (x, noise) => 3 * x[0] + 2 * x[1] + x[2] + noise);
        Random random = Draws.For("twin", 1);
        return data.With("twin", Array.ConvertAll(data.Numbers("x0001"), x => (float)(x + 0.2 * random.Normal())));
    }

    [Fact]
    public void EachStepAddsTheMostAndStatesTheTrueError()
    {
        VarProPath path = Graded().Select().Path!;

        Assert.Equal(("RMSE", false), (path.MetricName, path.HigherIsBetter));
        Assert.Equal(["x0001", "x0002", "x0003"], path.Steps.Take(3).Select(step => step.Feature));
        Assert.Equal([Math.Sqrt(6), Math.Sqrt(2), 1], path.Steps.Take(3).Select(step => step.Value), (a, b) => Math.Abs(a / b - 1) < 0.1);
        Assert.Equal((path.WithAll, 0), (path.Steps[^1].Value, path.Steps[^1].StandardError));
    }

    [Fact]
    public void TwentyStepsAreMeasuredAndEstimatesSaySo()
    {
        VarProResult result = Graded(columns: 50).Select(new() { Cutoff = VarProCutoff.Top(33) });

        IReadOnlyList<VarProPathStep> steps = result.Path!.Steps;
        Assert.Equal(51, steps.Count);
        Assert.All([.. steps.Take(20), steps[32]], step => Assert.True(step.IsMeasured));
        Assert.False(steps[30].IsMeasured);
        Assert.Matches($@"\n +31 +{steps[30].Feature} +~1\.\d\d ", result.ToString());
    }

    [Fact]
    public void TopKIsTheFirstKStepsWhetherFittedOrCutAgain()
    {
        VarProResult result = Graded().Select();

        Assert.All(Enumerable.Range(1, 7), count =>
        {
            VarProResult fitted = Graded().Select(new() { Cutoff = VarProCutoff.Top(count) });
            Assert.Equal(result.Path!.Steps.Take(count).Select(step => step.Feature).Order(StringComparer.Ordinal), fitted.Names());
            Assert.Equal(fitted.Names(), result.Top(count));
            Assert.Equal(result.Path.Steps[count - 1].Value, fitted.Comparison!.WithKept, 1e-9);
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void OnFewRowsTheBestOneIsTheOneThatPredictsAlone(bool isClasses) => RandomTables.ForSeeds(8, random =>
        {
            int rows = random.Next(200, 500);
            Dataset data = Toy.With(rows, 6, random.Next(), (x, noise) => 2 * x[0] + x[1] + noise);
            data = data.With("flag", Draws.Repeat(rows, () => (float)random.Next(2)));
            data = isClasses ? data with { Label = Array.ConvertAll(data.Numbers("Label"), value => value > 0) } : data;

            Assert.Equal(["x0001"], data.Select(new() { Cutoff = VarProCutoff.Top(1) }).Names());
        });

    [Fact]
    public void APairThatPredictsOnlyTogetherBeatsTwoWeakColumns()
    {
        Dataset data = Toy.With(3000, 8, 1, (x, noise) => 2 * Math.Sign(x[0] * x[1]) + 0.6 * x[2] + 0.5 * x[3] + 0.3 * noise);

        Assert.Equal(["x0003"], data.Select(new() { Cutoff = VarProCutoff.Top(1) }).Names());
        Assert.Equal(Toy.Signal, data.Select(new() { Cutoff = VarProCutoff.Top(2) }).Names());
    }

    [Fact]
    public void AColumnThatOnlySumsUpTheCausesStatesItsOwnError()
    {
        // The sum leaves a variance of about 1.1 unexplained, and any one cause leaves 4.
        Dataset data = Toy.With(3000, 12, 1, (x, noise) => 1.5 * x[0] + x[1] + x[2] + x[3] + noise);
        float[] Column(int number) => data.Numbers(Dataset.NameOf(number));
        float Sum(int row) => 1.5f * Column(1)[row] + Column(2)[row] + Column(3)[row] + Column(4)[row] + 0.4f * Column(5)[row];
        data = data.With("sum", Enumerable.Range(0, 3000).Select(Sum).ToArray());
        data.Features.Remove("x0005");

        VarProResult result = data.Select(new() { Cutoff = VarProCutoff.Top(1) });

        Assert.Equal(["sum"], result.Names());
        Assert.InRange(result.Comparison!.WithKept, 1, 1.15);
    }

    [Fact]
    public void ATrainerChoosesWhatItCanUse()
    {
        Dataset data = Toy.With(1500, 6, 1, (x, noise) => 2 * x[0] * x[0] + x[1] + 0.3 * noise);
        VarProOptions options = new() { Cutoff = VarProCutoff.Top(1) };

        VarProResult linear = data.Select(options with { Trainer = Trainers.Linear() });

        Assert.Equal(["x0001"], data.Select(options).Names());
        Assert.Equal(["x0002"], linear.Names());
        Assert.Equal(("x0002", linear.Comparison!.WithKept), (linear.Path!.Steps[0].Feature, linear.Path.Steps[0].Value));
    }

    [Fact]
    public void AMetricChoosesWhatServesIt()
    {
        // x1 moves a few rows far, which squared error cares about, and x2 moves every row a little.
        Dataset data = Toy.With(4000, 5, 1, (x, noise) => (x[0] > 1.65 ? 8 : 0) + 1.3 * Math.Sign(x[1]) + 0.1 * noise);
        string[] Best(VarProMetric metric) => data.Select(new() { Cutoff = VarProCutoff.Top(1), Metric = metric }).Names();

        Assert.Equal(["x0001"], Best(VarProMetric.RootMeanSquaredError));
        Assert.Equal(["x0002"], Best(VarProMetric.MeanAbsoluteError));
    }

    [Fact]
    public void WithCostsThePathGoesByGainForTheCost()
    {
        VarProResult result = Graded().Select(new() { Costs = new Dictionary<string, double> { ["x0001"] = 10, ["x0002"] = 8 } });

        Assert.Equal(["twin", "x0003", "x0002"], result.Path!.Steps.Take(3).Select(step => step.Feature));
        Assert.Equal((10, 1), (result["x0001"].Cost, result["twin"].Cost));
    }

    /// <summary>The four columns explain 9, 4, 1 and 1 of the variance, and cost 10, 3, 1 and 1.</summary>
    [Theory]
    [InlineData(2, "x0003 x0004", false)]
    [InlineData(3, "x0002", false)]
    [InlineData(5, "x0002 x0003 x0004", false)]
    [InlineData(10, "x0001", false)]
    [InlineData(13, "x0001 x0002", false)]
    [InlineData(100, "x0001 x0002 x0003 x0004", false)]
    [InlineData(10, "x0001", true)]
    public void ABudgetBuysTheBestSetThatItCanPayFor(double budget, string best, bool hasTrainer)
    {
        VarProOptions options = new()
        {
            Costs = new Dictionary<string, double> { ["x0001"] = 10, ["x0002"] = 3 },
            Cutoff = VarProCutoff.Budget(budget),
            Trainer = hasTrainer ? Trainers.Linear() : null,
        };

        VarProResult result = Toy.With(2000, 8, 1, (x, noise) => 3 * x[0] + 2 * x[1] + x[2] + x[3] + noise).Select(options);

        Assert.Equal(best.Split(' '), result.Names());
        Assert.Equal(best.Split(' '), VarProResult.FromJson(result.ToJson()).WithCutoff(options.Cutoff).Names());
    }

    [Fact]
    public void NoBudgetIsEverOverspent() => RandomTables.ForSeeds(12, random =>
        {
            Dataset data = Toy.With(400, 6, random.Next(), (x, noise) => x.Sum() + noise);
            VarProCutoff budget = VarProCutoff.Parse($"budget:{random.Next(1, 15)}{(random.Next(2) == 0 ? ",at-most:2" : "")}");
            VarProOptions options = new()
            {
                Costs = data.Features.Keys.ToDictionary(name => name, _ => (double)random.Next(6)),
                Trainer = random.Next(3) == 0 ? Trainers.Linear() : null,
            };

            VarProResult[] results = [data.Select(options with { Cutoff = budget }), data.Select(options).WithCutoff(budget)];

            Assert.All(results, result => Assert.InRange(result.Selected.Sum(feature => feature.Cost), 0, budget.Amount));
            Assert.All(results, result => Assert.InRange(result.Selected.Count, 0, budget.Bounds.Most ?? 6));
        });

    [Fact]
    public void ABadCostIsRefusedByName()
    {
        static VarProResult Costing(string name, double cost) =>
            Toy.Linear().Select(new() { Costs = new Dictionary<string, double> { [name] = cost } });

        Toy.Refused(() => Costing("x001", 2), "'x001'", "x0001");
        Toy.Refused(() => Costing("x0001", -2), "'x0001'", "-2");
        Toy.Refused(() => Costing("x0001", double.NaN), "'x0001'", "NaN");
    }

    [Fact]
    public void TheJsonHasThePathUnderItsDocumentedNames()
    {
        VarProResult result = Graded().Select();

        JsonNode path = JsonNode.Parse(result.ToJson())!["path"]!;

        Assert.Equal(("RMSE", result.Path!.WithAll), ((string)path["metric"]!, (double)path["withAll"]!));
        Assert.Equal(
            result.Path.Steps.Select(step => (step.Feature, step.Value, step.StandardError)),
            path["steps"]!.AsArray().Select(step => ((string)step!["feature"]!, (double)step["value"]!, (double)step["standardError"]!))
        );
    }

    [Fact]
    public void ThePathIsTheSameAtAnyThreadCount()
    {
        string On(int threads) =>
            JsonNode.Parse(RealData.Penguins.Select(new() { NumberOfThreads = threads }).ToJson())!["path"]!.ToJsonString();

        Assert.Equal(On(1), On(3));
    }

    [Fact]
    public void TheTextListsTheKeptThenALineThenTheRestEachWithItsReason()
    {
        string text = Graded(columns: 3).Select(new() { Cutoff = VarProCutoff.Top(2) }).ToString().ReplaceLineEndings("\n");

        Assert.Matches(
            """
            ^Keep 2 of 4 columns for Label \(3,000 rows\)\.
            Held-out RMSE: 1\.4\d with these 2, and 1\.[01]\d with all 4\. That is \d\d% more error \(\+/- \d%\)\.
            R squared: 0\.8\d\d with these 2, and 0\.9\d\d with all 4\.

             +Column +RMSE so far +Importance +Why
              1  x0001 +2\.\d\d +[\d.]+  among the best
              2  x0002 +1\.4\d +[\d.]+  among the best
                 -- dropped --
              3  x0003 +1\.[01]\d +[\d.]+  not among the best
              4  twin  +1\.[01]\d +[\d.]+  not among the best$
            """.ReplaceLineEndings("\n"),
            text
        );
    }

    [Fact]
    public void TheDefaultGivesEachFeatureItsReason()
    {
        Dataset data = Toy.Linear(1000).With("same", new float[1000]);

        VarProResult clear = data.Select(new() { AlwaysKeep = ["x0006"] });
        VarProResult faint = Toy.With(600, 60, 1, (x, noise) => x[0] + 0.2 * x[1..].Sum() + noise).Select();
        VarProResult few = Toy.With(120, 30, 6, (x, noise) => 0.15 * x.Sum() + noise > 0).Select();

        string[] names = ["x0001", "x0003", "x0006", "same"];
        Assert.Equal(["clear effect", "adds little", "always kept", "constant"], names.Select(name => clear[name].Reason));
        Assert.Contains(faint.Selected, feature => feature is { Importance: < 2, Reason: "needed to predict" });
        Assert.Contains(few.Selected, feature => feature.Reason == "too few rows to rule out");
    }
}
