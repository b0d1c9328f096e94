namespace VarPro.ML.Tests.Selecting;

/// <summary>What users of other selectors expect: columns to keep, ranking data and a time limit.</summary>
public class ExpectedOptionTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void OthersAreJudgedGivenTheColumnsThatAreAlwaysKept(bool hasClasses)
    {
        Dataset data = Toy.With(1500, 8, 1, (x, noise) => 2 * x[0] + x[1] + noise);
        data = data.With("copy", Array.ConvertAll(data.Numbers("x0001"), value => 2 * value)).With("flat", new float[1500]);
        if (hasClasses)
            data = data with { Label = Array.ConvertAll(data.Numbers("Label"), label => label > 0) };

        VarProResult result = data.Select(new() { AlwaysKeep = ["x0001", "x0008", "flat"], Cutoff = VarProCutoff.Above(2) });

        Assert.Contains("copy", data.Select().WithCutoff(VarProCutoff.Above(2)).Names());
        Assert.Equal(["flat", "x0001", "x0002", "x0008"], result.Names());
        Assert.Equal(["flat", "x0001", "x0008"], VarProResult.FromJson(result.ToJson()).WithCutoff(VarProCutoff.Above(1000)).Names());
        Toy.Refused(() => data.Select(new() { AlwaysKeep = ["x9"] }), "'x9'", "keep");
    }

    [Fact]
    public void WithAQueryOnlyDifferencesWithinItCount()
    {
        Random random = Draws.For("ranking", 1);
        double[] ease = random.Normals(150);
        int[] queries = [.. Enumerable.Range(0, 3000).Select(row => row / 20)];
        double[][] rows = Array.ConvertAll(queries, query => (double[])[.. random.Normals(5), ease[query]]);
        var data = Dataset.Of(
            rows,
            Array.ConvertAll(rows, row => Math.Round(row[0] + 0.6 * row[1] + 3 * row[5] + random.Normal())),
            [1, 2]
        );
        IDataView view = data.Columns().With("query", queries);
        IDataView keyed = new MLContext(0)
            .Transforms.Conversion.MapValueToKey(
                "Label",
                keyOrdinality: Microsoft.ML.Transforms.ValueToKeyMappingEstimator.KeyOrdinality.ByValue
            )
            .Fit(view)
            .Transform(view);

        Assert.Contains("x0006", view.Rank(data.Features.Keys, new() { RowGroupColumnName = "query" }).Names());
        Assert.Equal(Toy.Signal, view.Rank(data.Features.Keys, new() { QueryColumnName = "query" }).Names());
        Assert.Equal(Toy.Signal, keyed.Rank(data.Features.Keys, new() { QueryColumnName = "query" }).Names());
        Toy.Refused(() => view.Rank(data.Features.Keys, new() { QueryColumnName = "query", Task = VarProTask.Classification }), "'query'");
        Toy.Refused(
            () =>
                (data with { Label = queries })
                    .Columns()
                    .With("query", queries)
                    .Rank(data.Features.Keys, new() { QueryColumnName = "query" }),
            "never differs within"
        );
    }

    /// <summary>The clock jumps as a stage begins, so where it stops does not depend on the machine.</summary>
    [Theory]
    [InlineData("Validating sets of features", "own association", "fdr:0.1", "2")]
    [InlineData("Testing features", "own association", "validated", "2")]
    [InlineData("Finding the path", "no held-out figure", "top:2", "top:2")]
    [InlineData("Finding the path", "no held-out figure", "smallest", "2")]
    public void ATimeLimitGivesTheBestResultSoFar(string stage, string basis, string asked, string cutoff)
    {
        TimeSpan now = TimeSpan.Zero;
        var watcher = new Watcher(progress => now = progress.Stage == stage ? TimeSpan.FromDays(2) : now);

        VarProResult result = Toy.Linear()
            .Select(
                new()
                {
                    TimeLimit = TimeSpan.FromDays(1),
                    Clock = () => now,
                    Progress = watcher,
                    Cutoff = VarProCutoff.Parse(asked),
                }
            );

        result.Warns("time limit of 86400 s");
        result.Warns(basis);
        Assert.Equal(Toy.Signal, result.Top(2));
        Assert.Subset(result.Names().ToHashSet(), Toy.Signal.ToHashSet());
        Assert.Equal(cutoff, result.Cutoff.ToString());
        Assert.Equal(result.ToJson(), VarProResult.FromJson(result.ToJson()).ToJson());
    }

    [Fact]
    public void ATimeLimitStopsTheReadingAndAGenerousOneChangesNothing()
    {
        Dataset data = Toy.Linear(rows: 5000);

        VarProResult hurried = data.Select(VarProOptions.Paper with { TimeLimit = TimeSpan.FromTicks(1) });

        hurried.Warns("after the first 1008 rows");
        Assert.Equal(Toy.Signal, hurried.Top(2));
        Assert.Equal(data.Select().ToJson(), data.Select(new() { TimeLimit = TimeSpan.MaxValue }).ToJson());
        Toy.Refused(() => data.Select(new() { TimeLimit = TimeSpan.Zero }), "time limit");
    }
}
