namespace VarPro.ML.Tests.Selecting;

public class DependentRowTests
{
    private static readonly VarProOptions AboveTwo = new() { Cutoff = VarProCutoff.Above(2) };

    [Theory]
    [InlineData("drifting", "Neighbouring rows resemble")]
    [InlineData("drifting classes", "Neighbouring rows resemble")]
    [InlineData("repeated", "1400 of 2100 rows repeat")]
    [InlineData("oversampled", "rows repeat")]
    public void DependentRowsAreNoticedUnlessThatIsTurnedOff(string kind, string warning)
    {
        Func<Random, Dataset> draw = kind switch
        {
            "drifting" => random => DependentRows.Drifting(random, 0.97),
            "drifting classes" => DependentRows.DriftingClasses,
            "repeated" => DependentRows.Repeated,
            _ => DependentRows.Oversampled,
        };

        VarProResult[] noticed = [.. Enumerable.Range(1, 4).Select(seed => draw(Draws.For(kind, seed)).Select(AboveTwo))];
        VarProResult ignored = draw(Draws.For(kind, 1)).Select(AboveTwo with { DetectDependentRows = false });

        Assert.All(noticed, result => result.Warns(warning));
        Assert.All(noticed, result => Assert.Equal(Toy.Signal, result.Top(2)));
        Assert.InRange(noticed.Average(result => result.Selected.Count), 2, 3.5);
        Assert.InRange(
            noticed.Average(result => result.WithCutoff(VarProCutoff.FalseDiscoveryRate(0.1)).Names().Except(Toy.Signal).Count()),
            0,
            0.25
        );
        Assert.InRange(ignored.Selected.Count, kind == "drifting classes" ? 5 : 8, 20);
        Assert.Empty(ignored.Warnings);
    }

    [Theory]
    [InlineData("label")]
    [InlineData("class")]
    [InlineData("feature")]
    [InlineData("survival time")]
    public void SortingAloneChangesNoSplit(string key)
    {
        Dataset data = DependentRows.Independent(Draws.For("sorted", 1), 1500);
        float[] label = data.Numbers("Label");
        data = key switch
        {
            "class" => data with
            {
                Label = Array.ConvertAll(label, value => value < -1 ? "a"
                    : value < 1 ? "c"
                    : "b")
            },
            "survival time" => data with
            {
                Label = Array.ConvertAll(label, MathF.Exp),
                Events = [.. label.Select((_, row) => row % 3 > 0)],
            },
            _ => data,
        };
        data = data.SortedBy(
            key == "feature" ? data.Numbers("x0001")
            : key == "class" ? Array.ConvertAll((string[])data.Label, name => (float)name[0])
            : label
        );

        VarProResult result = data.Select();

        Assert.Empty(result.Warnings);
        Assert.Equal(data.Select(new() { DetectDependentRows = false }).Scores(), result.Scores());
    }

    [Theory]
    [InlineData(4, 0)]
    [InlineData(12, 0)]
    [InlineData(30, 0.95)]
    public void CategoriesThatRepeatByChanceChangeNoSplit(int columns, double correlation)
    {
        Random random = Draws.For("chance", 1);
        double[][] rows = Draws.Repeat(3000, () => Array.ConvertAll(random.Normals(columns, correlation), value => value > 0 ? 1.0 : 0));
        var data = Dataset.Of(rows, Array.ConvertAll(rows, row => row[0] - row[1] + random.Normal()), [1, 2]);

        VarProResult result = data.Select();

        Assert.Empty(result.Warnings);
        Assert.Equal(data.Select(new() { DetectDependentRows = false }).Scores(), result.Scores());
    }

    [Fact]
    public void AnOrderColumnBlocksShuffledRowsInTheValidation()
    {
        Random random = Draws.For("order", 1);
        DateTime[] days = [.. Enumerable.Range(0, 2000).Select(row => new DateTime(2020, 1, 1).AddDays(row / 2))];
        Dataset data = DependentRows.Shuffled(
            random,
            DependentRows.Drifting(random, 0.995, strength: 0).With("day", days),
            [.. Enumerable.Range(0, 2000)]
        );
        string[] features = [.. data.Features.Keys.Except(["day"])];

        VarProResult ordered = data.Columns().Rank(features, new() { OrderColumnName = "day" });

        Assert.InRange(data.Columns().Rank(features).SkillWithAll!.Value, 0.6, 1);
        Assert.InRange(ordered.SkillWithAll!.Value, -3, 0.1);
        Assert.InRange(ordered.Selected.Count, 0, 3);
        Assert.Equal("day", ordered.Settings["order"]);
    }

    [Fact]
    public void AnOrderThatCannotBeUsedIsExplained()
    {
        Dataset data = Toy.Linear();
        IDataView view = data.Columns()
            .With("year", Enumerable.Range(0, 300).Select(row => row % 3).ToArray())
            .With("name", Enumerable.Repeat("a", 300).ToArray())
            .With("gappy", Enumerable.Range(0, 300).Select(row => row < 7 ? double.NaN : row).ToArray());

        Toy.Refused(() => view.Rank(data.Features.Keys, new() { OrderColumnName = "year" }), "'year'", "only 3");
        Toy.Refused(() => view.Rank(data.Features.Keys, new() { OrderColumnName = "name" }), "'name'", "numbers or dates");
        view.Rank(data.Features.Keys, new() { OrderColumnName = "gappy" }).Warns("7 of 300 rows have no value for the order 'gappy'");
    }
}
