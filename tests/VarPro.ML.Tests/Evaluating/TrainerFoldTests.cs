using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Evaluating;

/// <summary>What the user's trainer is given, and what happens when it fails or time runs out.</summary>
public class TrainerFoldTests
{
    private const int Rows = 800;

    private static readonly float[] RowNumbers = [.. Enumerable.Range(0, Rows).Select(row => (float)row)];

    [Fact]
    public void AGroupIsNeverOnBothSides()
    {
        float[] groups = Array.ConvertAll(RowNumbers, row => row % 40);

        List<float[]> fits = TrainingRows(view => view.With("Group", groups), new() { RowGroupColumnName = "Group" });

        Assert.All(fits, rows =>
            Assert.Equal(Enumerable.Repeat(Rows / 40, 30), rows.CountBy(row => row % 40).Select(group => group.Value))
        );
    }

    [Fact]
    public void AStretchOfTimeIsHeldOut()
    {
        float[] times = Array.ConvertAll(RowNumbers, row => row * 37 % Rows);

        List<float[]> fits = TrainingRows(view => view.With("Time", times), new() { OrderColumnName = "Time" });

        Assert.All(fits, rows =>
        {
            HashSet<float> heldOut = [.. times.Except(rows.Select(row => times[(int)row]))];
            Assert.Equal(Rows / 4, heldOut.Count);
            Assert.Single(heldOut, time => !heldOut.Contains((time + 1) % Rows));
        });
    }

    [Fact]
    public void RowsThatSelectionLeavesOutNeverReachTheTrainer()
    {
        float[] weights = Array.ConvertAll(RowNumbers, row => row % 5);

        List<float[]> fits = TrainingRows(view => view.With("Weight", weights), new() { ExampleWeightColumnName = "Weight" });

        Assert.Equal(RowNumbers.Where(row => row % 5 > 0), fits.SelectMany(rows => rows).Distinct().Order());
    }

    [Fact]
    public void EachFoldScoresCategoriesFromItsOwnLabels()
    {
        // Each level has two rows, so a score made from all the rows would hold half of a held-out row's own label.
        Random random = Draws.For("levels", 1);
        double[] effects = random.Normals(1000);
        string[] levels = [.. Enumerable.Range(0, 2000).Select(row => $"l{row % 1000}")];
        float[] label = [.. Enumerable.Range(0, 2000).Select(row => (float)(1.5 * effects[row % 1000] + random.Normal()))];
        var data = new Dataset(new() { ["level"] = levels }, label, []);

        VarProResult result = data.Select(new() { Trainer = Trainers.LightGbm(), NeverSetAside = ["level"], DetectDependentRows = false });

        // The other row of a level is in training three times in four, and then explains 0.48 at best.
        Assert.InRange(result.Comparison!.WithAll, -0.1, 0.4);
    }

    [Fact]
    public void AViewThatChangesItsOrderAtEveryPassIsReadOnce()
    {
        var ml = new MLContext(1);
        var random = new Random(1);
        Dataset data = Toy.Linear(600, 3);
        Point[] points =
        [
            .. Enumerable
                .Range(0, 600)
                .Select(row => new Point(data.Numbers("x0001")[row], data.Numbers("x0002")[row], data.Numbers("Label")[row])),
        ];

        VarProResult result = ml
            .Data.LoadFromEnumerable(points.OrderBy(_ => random.Next()))
            .Rank(["A", "B"], new() { Trainer = Trainers.Linear() });

        Assert.Equal(8 / 8.25, result.Comparison!.WithKept, 0.02);
    }

    [Fact]
    public void TheCopyForTheTrainerIsSampledWithTheTable()
    {
        IDataView data = Toy.With(9000, 12, 1, (x, _) => x[0] > x[1]).Vector();

        VarProResult result = data.RankSlots(new() { Trainer = Trainers.Logistic(), MemoryBudgetMegabytes = 1 });

        result.Warns("were sampled");
        Assert.Equal(1, result.Comparison!.WithKept, 0.01);
    }

    [Fact]
    public void ATrainerThatThrowsIsNamedWithItsFold()
    {
        int fits = 0;
        var spy = new Spy(Trainers.Linear(), rows => _ = ++fits == 3 ? throw new FormatException("No licence.") : 0);
        var misnamed = new MLContext(1).Regression.Trainers.FastTree("Price");

        Toy.Refused(() => Toy.Linear().Select(new() { Trainer = spy }), "Spy", "fold 3 of 4", "No licence.");
        Toy.Refused(() => Toy.Linear().Select(new() { Trainer = misnamed }), "FastTreeRegressionTrainer", "fold 1 of 4", "Price");
    }

    [Fact]
    public void ASetThatTheTrainerFailsOnIsPassedOverWithAWarning()
    {
        var spy = new Spy(Trainers.Linear(), rows =>
        {
            if (rows.Schema["Features"].Type is VectorDataViewType { Size: < 3 })
                throw new FormatException("Too few.");
        });

        // With fewer rows, two slots would get a constant one beside them.
        Dataset data = Toy.Linear(5000);
        VarProResult result = data.Select(new() { Trainer = spy });

        Assert.Equal(3, result.Selected.Count);
        result.Warns("passed over. The trainer (Spy) failed in fold 1 of 4, on 3750 rows and ");
        result.Warns("feature(s): Too few.");
        Toy.Refused(() => data.Select(new() { Trainer = spy, Cutoff = VarProCutoff.Validated.AtMost(2) }), "Too few.");
    }

    [Fact]
    public void StepsThatEndInNoTrainerAreRefused() =>
        Toy.Refused(() => Toy.Linear().Select(new() { Trainer = new MLContext(1).Transforms.NormalizeMinMax("Features") }), "'Score'");

    [Fact]
    public void ProgressIsReportedAndCancellationIsSeenBetweenFits()
    {
        using var source = new CancellationTokenSource();
        var spy = new Spy(Trainers.Linear());
        List<double> reported = [];
        var watcher = new Watcher(progress =>
        {
            reported.AddRange(progress.Stage == "Trying the trainer" ? [progress.Fraction] : []);
            if (spy.Fits == 5)
                source.Cancel();
        });

        Assert.ThrowsAny<OperationCanceledException>(() =>
            Toy.Linear().Select(new() { Trainer = spy, Progress = watcher, CancellationToken = source.Token })
        );

        Assert.Equal(5, spy.Fits);
        Assert.Equal([0, 0.025, 0.05, 0.075, 0.1, 0.125], reported);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(9)]
    public void AtATimeLimitTheTrainerStopsAndOurOwnTreesAnswer(int fits)
    {
        var spy = new Spy(Trainers.Linear());
        TimeSpan Clock() => TimeSpan.FromDays(spy.Fits >= fits ? 2 : 0);

        VarProResult result = Toy.Linear().Select(new() { Trainer = spy, TimeLimit = TimeSpan.FromDays(1), Clock = Clock });

        result.Warns("no trial of your trainer");
        Assert.Equal(fits, spy.Fits);
        Assert.Equal(Toy.Signal, result.Names());
        Assert.DoesNotContain("Spy", result.HeldOutSummary, StringComparison.Ordinal);
        Assert.Equal(result.ToJson(), VarProResult.FromJson(result.ToJson()).ToJson());
    }

    private static List<float[]> TrainingRows(Func<ArrayView, ArrayView> withRoles, VarProOptions options)
    {
        List<float[]> fits = [];
        var spy = new Spy(Trainers.Linear(), rows => fits.Add([.. rows.GetColumn<float>("Row")]));
        withRoles(Toy.Linear(Rows).Vector().With("Row", RowNumbers)).RankSlots(options with { Trainer = spy });
        Assert.NotEmpty(fits);
        return fits;
    }

    private sealed record Point(float A, float B, float Label);
}
