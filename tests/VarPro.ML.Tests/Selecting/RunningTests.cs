using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Selecting;

/// <summary>Seeds, threads, hardware, memory, progress and cancelling.</summary>
public class RunningTests
{
    public static TheoryData<string> Kinds => ["regression", "classes", "survival", "paper", "fasttree", "large"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TheThreadCountNeverChangesTheResult(string kind)
    {
        Dataset data = kind switch
        {
            "classes" => RealData.Penguins,
            "survival" => RealData.Cirrhosis,
            "large" => Toy.Linear(20_000, 5),
            _ => Toy.Linear(400, 12),
        };
        VarProOptions options = (kind == "paper" ? VarProOptions.Paper : new()) with
        {
            Cutoff = VarProCutoff.OutOfBag,
            Rules = kind == "fasttree" ? VarProRules.FastTree : VarProRules.Trees,
        };

        Assert.Equal(
            data.Select(options with { NumberOfThreads = 1 }).ToJson(),
            data.Select(options with { NumberOfThreads = 5 }).ToJson()
        );
    }

    [Fact]
    public void HardwareWithoutVectorInstructionsGivesTheSameResult()
    {
        string[] command = ["select", RealData.PathOf("penguins.csv"), "--label", "species", "--format", "json"];
        static string Features(Outcome outcome) => JsonNode.Parse(outcome.Succeeded().Out)!["features"]!.ToJsonString();

        Assert.Equal(Features(Tool.Run(command)), Features(Tool.Dotnet([Tool.Dll, .. command], ("DOTNET_EnableHWIntrinsic", "0"))));
    }

    [Fact]
    public void TheSeedComesFromTheOptionsOrTheContextWhichAlsoGetsTheLog()
    {
        Dataset data = Toy.Linear(40);
        var (context, log) = (new MLContext(5), new List<string>());
        context.Log += (_, entry) => log.Add(entry.Message);

        VarProResult result = data.Select(new() { Context = context });

        Assert.Equal(result.Scores(), data.Select(new() { Context = new MLContext(5) }).Scores());
        Assert.NotEqual(result.Scores(), data.Select(new() { Context = new MLContext(6) }).Scores());
        Assert.Equal(
            result.Scores(),
            data.Select(new() { Context = new MLContext(6), Seed = int.Parse(result.Settings["seed"], CultureInfo.InvariantCulture) })
                .Scores()
        );
        Assert.Contains(log, line => line.Contains($"Selected {result.Selected.Count} of 6 features", StringComparison.Ordinal));
        Assert.Contains(log, line => line.Contains("only 40 rows", StringComparison.Ordinal));
    }

    [Fact]
    public void OneEstimatorCanBeFittedFromSeveralThreads()
    {
        VarProEstimator estimator = new MLContext(1).Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(
            "Features",
            options: new() { Context = new MLContext(1) }
        );
        IDataView[] sets = [.. Enumerable.Range(1, 6).Select(seed => Toy.Linear(seed: seed).Vector())];

        Assert.Equal(
            sets.Select(data => estimator.Fit(data).Result.ToJson()),
            sets.AsParallel().AsOrdered().WithDegreeOfParallelism(6).Select(data => estimator.Fit(data).Result.ToJson())
        );
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public void TheCultureChangesNothing(string culture)
    {
        static string Everything() =>
            RealData.Cirrhosis.Select(
                new() { Target = VarProTarget.RestrictedMeanSurvival("Event", 365.5, 1825.5), Cutoff = VarProCutoff.Parse("1.5") }
            )
                is var result
                ? result.ToJson()
                    + result
                    + Reports.VarProReport.ToHtml(result)
                    + Tool.Run("select", RealData.PathOf("penguins.csv"), "--label", "SPECIES", "--format", "csv").Out
                : "";
        CultureInfo original = CultureInfo.CurrentCulture;
        string expected = Everything();
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            Assert.Equal(expected, Everything());
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Fact]
    public void ProgressRisesInEveryStageAndEachStageCanBeCancelled()
    {
        var options = new VarProOptions { Cutoff = VarProCutoff.OutOfBag };
        var reports = new List<VarProProgress>();
        RealData.Cirrhosis.Select(options with { Progress = new Watcher(reports.Add) });
        IGrouping<string, VarProProgress>[] stages = [.. reports.GroupBy(report => report.Stage)];

        Assert.InRange(stages.Length, 8, 20);
        Assert.All(stages, stage => Assert.Equal(stage.Select(report => report.Fraction).Order(), stage.Select(report => report.Fraction)));
        Assert.Equal(1, reports[^1].Fraction);
        foreach (string stage in stages.Select(stage => stage.Key))
        {
            using var cancel = new CancellationTokenSource();
            string? last = null;
            var watcher = new Watcher(report => ((last = report.Stage) == stage ? cancel : null)?.Cancel());
            Assert.Throws<OperationCanceledException>(() =>
                RealData.Cirrhosis.Select(options with { Progress = watcher, CancellationToken = cancel.Token })
            );
            Assert.Equal(stage, last);
        }
    }

    [Fact]
    public void DataOverTheBudgetIsSampledAndRareClassesSurvive()
    {
        // Twenty rows in 60,000 are rare, and a fair sample of a sixteenth would keep one or two.
        Dataset data = Toy.With(60_000, 3, 1, (x, _) => x[0] > 0 ? "high" : "low");
        for (int row = 0; row < 20; row++)
            (((string[])data.Label)[3000 * row + 7], data.Numbers("x0002")[3000 * row + 7]) = ("rare", 9);

        VarProResult result = data.Select(new() { MemoryBudgetMegabytes = 1, Cutoff = VarProCutoff.Above(2) });

        Assert.InRange(result.Rows, 2000, 4000);
        result.Warns($"{result.Rows} of its 60000 rows were sampled");
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("fewer than", StringComparison.Ordinal));
        Assert.Equal(Toy.Signal, result.Names());
    }

    [Fact]
    public void SparseVectorsStaySparseAndGiveTheResultOfDenseOnes()
    {
        Random random = Draws.For("sparse", 1);
        int[][] filled = Draws.Repeat(3000, () =>
            Draws.Repeat(random.Next(50) == 0 ? 200 : 12, () => random.Next(400)).Distinct().Order().ToArray()
        );
        VBuffer<float> Sparse(int row) =>
            new(400, filled[row].Length, Array.ConvertAll(filled[row], slot => 1f + (row + slot) % 3), filled[row]);
        ArrayView Labels() =>
            new ArrayView(3000).With(
                "Label",
                filled.Select((slots, row) => slots.Contains(7) || slots.Contains(300) || row % 9 == 0).ToArray()
            );
        IDataView sparse = Labels().WithVector("Features", 400, Sparse),
            dense = Labels().WithVector("Features", 400, row => new VBuffer<float>(400, [.. Sparse(row).DenseValues()]));

        VarProTransformer selection = new MLContext(1).Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features").Fit(sparse);

        Assert.Equal(["Features[300]", "Features[7]"], selection.Result.Top(2));
        Assert.Equal(dense.RankSlots().ToJson(), selection.Result.ToJson());
        Assert.Contains(selection.Transform(sparse).GetColumn<VBuffer<float>>("Features"), row => !row.IsDense);
    }

    [Fact]
    public void BadOptionsAreRefusedWhenTheEstimatorIsMade()
    {
        static VarProEstimator Make(VarProOptions options) =>
            new MLContext(1).Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features", options: options);

        Toy.Refused(() => Make(new() { Repetitions = 1 }), "repetitions is 1", "from 2");
        Toy.Refused(() => Make(new() { NumberOfThreads = 0 }), "threads is 0");
        Toy.Refused(() => Make(new() { Task = VarProTask.Regression, Target = VarProTarget.Class("a") }), "Leave Task unset");
    }
}
