namespace VarPro.ML.Tests.Selecting;

/// <summary>Cases whose true features are known. The benchmarks measure the same over many seeds.</summary>
public class AccuracyTests
{
    [Theory]
    [InlineData("trees")]
    [InlineData("fasttree")]
    [InlineData("paper")]
    [InlineData("unguided")]
    public void Friedman1GivesItsFiveFeatures(string way)
    {
        Dataset data = RegressionModels.Friedman1(1000, 15);
        VarProOptions options = way switch
        {
            "fasttree" => new() { Rules = VarProRules.FastTree },
            "paper" => VarProOptions.Paper,
            _ => new() { UseGuidance = way == "trees" },
        };

        VarProResult result = data.Select(options);

        Assert.Equal(data.Signal.Order(), result.Top(5));
        Assert.Subset(data.Signal, result.Names().ToHashSet());
        Assert.InRange(result.Selected.Count, way == "paper" ? 3 : 5, 5);
    }

    [Theory]
    [InlineData("interactions only")]
    [InlineData("3% class")]
    [InlineData("Cauchy noise")]
    [InlineData("outliers")]
    [InlineData("ids beside a weak flag")]
    [InlineData("20% missing")]
    [InlineData("ten classes")]
    [InlineData("Cox, moderate")]
    public void HardCasesGiveEveryTrueFeatureAndFewOthers(string name)
    {
        Dataset data = HardCases.All.Single(scenario => scenario.Name == name).Draw(1);

        VarProResult result = data.Select();

        Assert.Equal(data.Signal.Order(), result.Top(data.Signal.Count));
        Assert.InRange(result.Selected.Count, data.Signal.Count, data.Signal.Count + 3);
    }

    [Fact]
    public void ThereIsNoCapOnHowManyAreSelected()
    {
        Dataset data = HardCases.All.Single(scenario => scenario.Name == "50 weak signals").Draw(1);

        string[] selected = data.Select().Names();

        Assert.InRange(selected.Intersect(data.Signal).Count(), 40, 50);
        Assert.InRange(selected.Except(data.Signal).Count(), 0, 2);
    }

    [Theory]
    [InlineData(VarProMethod.Default)]
    [InlineData(VarProMethod.Paper)]
    public void EachClassShowsItsOwnFeaturesAndDecoysAreSeldomSelected(VarProMethod method)
    {
        Dataset[] draws = [.. Enumerable.Range(1, 5).Select(PaperModels.Multiclass.Draw)];

        VarProResult[] results = Array.ConvertAll(draws, data => data.Select(new() { Method = method }));

        Assert.All(results, result => Assert.Empty(draws[0].Signal.Except(result.Names())));
        Assert.InRange(results.Sum(result => result.Names().Except(draws[0].Signal).Count()), 0, results.Length);
        Assert.Equal(["class1", "class2", "class3"], results[0].OutputNames);
        Assert.All(Enumerable.Range(0, 9), index =>
            Assert.Equal(index / 3, results[0][Dataset.NameOf(index + 1)].ImportanceByOutput.Index().MaxBy(output => output.Item).Index)
        );
    }

    [Fact]
    public void RedundantFeaturesAreAllKept() =>
        Assert.Equal(["x0001", "x0002", "x0003", "x0004"], PaperModels.MarkovBoundary.Draw(1).Select().Names());

    [Fact]
    public void ShuffledCopiesOfRealColumnsAreNotSelected()
    {
        VarProResult result = HardCases.WithShuffledCopies(RealData.Ames, 73, Draws.For("copies", 1)).Select();

        Assert.DoesNotContain(result.Names(), name => name.StartsWith("shuffled", StringComparison.Ordinal));
        Assert.Superset(new HashSet<string> { "Gr_Liv_Area", "Neighborhood", "Year_Built" }, result.Names().ToHashSet());
    }

    [Fact]
    public void AWeakSignalThatNeedsManyRowsIsFoundBesideStrongOnes()
    {
        VarProResult result = Toy.With(40_000, 12, 1, (x, noise) => 3 * Math.Sin(2 * x[0]) + 2 * x[1] + 0.05 * x[2] + noise).Select();

        Assert.Equal(["x0001", "x0002", "x0003"], result.Names());
    }

    [Fact]
    public void RowGroupsStopAGroupsOwnNoiseFromPassingAsSignal()
    {
        // Each of 60 patients has 15 identical rows, so memorising patients predicts perfectly.
        Dataset patients = Toy.With(60, 12, 1, (x, noise) => 2 * x[0] + noise);
        int[] patientOfRow = [.. Enumerable.Range(0, 900).Select(row => row % 60)];
        IDataView data = patients.Rows(patientOfRow).Columns().With("patient", patientOfRow);

        Assert.InRange(data.Rank(patients.Features.Keys, new() { DetectDependentRows = false }).Selected.Count, 6, 12);
        Assert.Equal(
            ["x0001"],
            data.Rank(patients.Features.Keys, new() { RowGroupColumnName = "patient", Cutoff = VarProCutoff.Above(2) }).Names()
        );
    }

    [Fact]
    public void ExampleWeightsDecideWhichRowsMatter()
    {
        Dataset data = Toy.With(800, 5, 1, (x, noise) => 3 * (x[4] > 0 ? x[0] : x[1]) + noise);
        IDataView view = data.Columns().With("w", Array.ConvertAll(data.Numbers("x0005"), side => side > 0 ? 1000 : 0.001));

        Assert.Equal(["x0001"], view.Rank(["x0001", "x0002", "x0003"], new() { ExampleWeightColumnName = "w" }).Names());
    }

    [Fact]
    public void BeingMissingCanItselfBeTheSignal()
    {
        Dataset data = Toy.With(400, 4, 1, (x, noise) => (x[3] > 0.5 ? 3 : 0) + noise);
        data.Features["x0001"] = data.Numbers("x0001")
            .Zip(data.Numbers("x0004"), (value, hidden) => hidden > 0.5 ? float.NaN : value)
            .ToArray();
        data.Features.Remove("x0004");

        VarProResult result = data.Select();

        Assert.Equal(["x0001"], result.Names());
        Assert.Equal(400, result.Rows);
        Assert.Contains("x0001 is missing", result["x0001"].StrongestRules[0].Text, StringComparison.Ordinal);
    }

    [Fact]
    public void RulesAreShownInTheLabelsOwnUnits()
    {
        float[] flag = [.. Enumerable.Range(0, 2000).Select(row => row % 2f)];

        VarProRuleExample[] rules =
        [
            .. new Dataset(new() { ["flag"] = flag }, Array.ConvertAll(flag, value => 100 + 10 * value), [])
                .Select()["flag"]
                .StrongestRules,
        ];

        Assert.NotEmpty(rules);
        Assert.All(rules, rule => Assert.Equal(
                rule.Text switch
                {
                    "flag <= 0" => 100,
                    "flag > 0" => 110,
                    _ => double.NaN,
                },
                rule.MeanInside,
                1e-3
            ));
        Assert.All(rules, rule => Assert.Equal(105, rule.MeanReleased, 0.6));
    }
}
