using static System.FormattableString;

namespace VarPro.ML.Tests.Selecting;

/// <summary>Rows as they lie: a guess about them costs no column, and says which question it answered.</summary>
public class RowOrderTests
{
    private static readonly VarProOptions Independent = new() { DetectDependentRows = false };

    [Fact]
    public void SortingByAnyColumnLosesNoCauseThatTheShuffledTableKeeps() => RandomTables.ForSeeds(6, random =>
        {
            Dataset data = Shop(random, rows: 1200, customers: random.GetItems<int>([12, 60, 300], 1)[0]);
            if (random.Next(3) == 0)
                data = data with { Label = Array.ConvertAll(data.Numbers("Label"), label => label > 0 ? "up" : "down") };
            HashSet<string> kept = [.. data.Select().Names().Intersect(data.Signal)];

            Assert.InRange(kept.Count, 3, 4);
            foreach ((string name, Array key) in data.Features.Append(new("Label", data.Label)))
                Assert.True(kept.IsSubsetOf(Sorted(data, key).Select().Names()), $"Sorted by {name}");
        });

    [Fact]
    public void ATableSortedByACategoryAndThenItsLabelIsAsTheShuffledOne()
    {
        Dataset data = Shop(Draws.For("regions", 1), rows: 1200, customers: 1);

        VarProResult result = Sorted(Sorted(data, data.Label), data.Features["region"]).Select();

        Assert.Equal(["region", "x0001", "x0002"], result.Names());
        Assert.Equal(data.Select().SkillWithSelected!.Value, result.SkillWithSelected!.Value, 0.02);
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("new rows", StringComparison.Ordinal));
    }

    [Fact]
    public void AValueThatDecidesOneStretchOfRowsIsKept()
    {
        Dataset data = Toy.With(3000, 4, 1, (x, _) => x[0] > 0);
        bool InStretch(int row) => row is >= 2000 and < 2030;
        data = data.With("cap", Enumerable.Range(0, 3000).Select(row => InStretch(row) ? "green" : "brown").ToArray()) with
        {
            Label = ((bool[])data.Label).Select((label, row) => label || InStretch(row)).ToArray(),
        };

        Assert.Equal(["cap", "x0001"], data.Select().Names());
    }

    [Fact]
    public void WhatOnlyRowsLikeTheseNeedIsKeptAndIsNoFinding()
    {
        VarProResult result = Patients().Select();

        Assert.Contains("height", result.Names());
        Assert.Equal("needed to predict", result["height"].Reason);
        Assert.Equal(Patients().Select(Independent).SkillWithSelected!.Value, result.SkillWithSelected!.Value, 0.02);
        Assert.Equal(["x0001"], result.WithCutoff(VarProCutoff.Above(3)).Names());
        Assert.Equal(["x0001"], result.WithCutoff(VarProCutoff.FalseDiscoveryRate(0.05)).Names());
    }

    [Theory]
    [InlineData("validated")]
    [InlineData("3")]
    [InlineData("fdr:0.05")]
    [InlineData("top:1")]
    [InlineData("smallest")]
    public void TheWarningNamesTheColumnsBothSkillsAndAnOptionForEachReading(string cutoff)
    {
        VarProResult result = Patients().Select(new() { Cutoff = VarProCutoff.Parse(cutoff) });

        string warning = Assert.Single(result.Warnings);
        string alike = Invariant($"{Patients().Select(Independent).SkillWithAll:F2} on new rows like these");
        string[] parts = ["'height'", alike, "set DetectDependentRows to false", "RowGroupColumnName", "OrderColumnName"];
        Assert.All(parts, part => Assert.Contains(part, warning, StringComparison.Ordinal));
        Assert.Matches(@"and (-\d\.\d|0\.[0-2])\d on rows from a new group or time", warning);
        Assert.DoesNotContain("x0001", warning, StringComparison.Ordinal);
        Assert.Equal(result.ToJson(), VarProResult.FromJson(result.ToJson()).ToJson());
        Assert.Equal([warning], VarProResult.FromJson(result.ToJson()).WithCutoff(VarProCutoff.Top(2)).Warnings);
    }

    [Fact]
    public void AGuessThatChangesNothingIsNotMentioned()
    {
        // Both causes drift, and so the label does. What they leave of it is new in every row.
        Random random = Draws.For("harmless", 1);
        Dataset data = DependentRows.Drifting(random, 0.8);
        data = data with { Label = data.Numbers("x0001").Zip(data.Numbers("x0002"), (a, b) => a - b + random.Normal()).ToArray() };

        VarProResult result = data.Select();

        Assert.NotNull(result.Summary.Guess);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void ANamedGroupIsBelieved()
    {
        Dataset data = Patients();
        IDataView view = data.Columns().With("patient", Enumerable.Range(0, 1600).Select(row => row / 20).ToArray());

        VarProResult result = view.Rank(data.Features.Keys, new() { RowGroupColumnName = "patient" });

        Assert.Equal(["x0001"], result.Names());
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void NoSignalIsNotSuggestedWhereTheOtherReadingFindsSome()
    {
        var options = new VarProOptions { Cutoff = VarProCutoff.FalseDiscoveryRate(0.01) };

        VarProResult result = Patients(effect: 0).Select(options);

        result.Warns("No feature passed");
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("no signal", StringComparison.Ordinal));
        Toy.With(300, 4, 1, (_, noise) => noise).Select(options).Warns("may hold no signal");
    }

    [Fact]
    public void WithNoTimeForTheOtherReadingNothingThatItMightNeedIsDropped()
    {
        TimeSpan now = TimeSpan.Zero;
        var watcher = new Watcher(progress => now = progress.Stage == "Testing features" ? TimeSpan.FromDays(2) : now);

        VarProResult result = Patients().Select(new() { TimeLimit = TimeSpan.FromDays(1), Clock = () => now, Progress = watcher });

        result.Warns("time limit");
        Assert.Contains("height", result.Names());
    }

    /// <summary>Eighty patients in turn, with twenty rows each. Their height has no effect, and tells which patient it is.</summary>
    private static Dataset Patients(double effect = 1)
    {
        Random random = Draws.For("patients", 1);
        (double[] levels, double[] heights) = (random.Normals(80), random.Normals(80));
        double[][] x = Draws.Repeat(1600, () => random.Normals(4));
        double[] label = [.. x.Select((own, row) => effect * own[0] + 2 * levels[row / 20] + 0.5 * random.Normal())];
        return Dataset.Of(x, label, [1]).With("height", x.Select((_, row) => heights[row / 20]).ToArray());
    }

    /// <summary>Independent rows. Two numbers, the region and the customer have an effect; a third number and the size have none.</summary>
    private static Dataset Shop(Random random, int rows, int customers)
    {
        double[] ofCustomer = random.Normals(customers);
        int[] Levels(int count) => Draws.Repeat(rows, () => random.Next(count));
        (int[] customer, int[] region) = (Levels(customers), Levels(6));
        double[][] x = Draws.Repeat(rows, () => random.Normals(3));
        double LabelOf(double[] own, int row) => own[0] - own[1] + region[row] - 2.5 + 1.5 * ofCustomer[customer[row]] + random.Normal();
        Dataset data = Dataset
            .Of(x, x.Select(LabelOf).ToArray(), [1, 2])
            .With("region", Array.ConvertAll(region, level => $"r{level}"))
            .With("size", Levels(4));
        data = customers > 1 ? data.With("customer", Array.ConvertAll(customer, level => $"c{level}")) : data;
        return data with { Signal = [.. data.Signal, "region", "customer"] };
    }

    private static Dataset Sorted(Dataset data, Array key) => data.Rows([.. Enumerable.Range(0, key.Length).OrderBy(key.GetValue)]);
}
