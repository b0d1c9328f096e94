namespace VarPro.ML.Tests.Selecting;

public class SurvivalTests
{
    // The first feature decides who dies before time 1, and the second how long the others last.
    private static readonly Dataset TwoPhases = Toy.With(1000, 6, 1, (x, noise) =>
        x[0] + 0.3 * noise > 0.7 ? Draws.NormalCdf(x[5]) : 2 + 8 * Draws.NormalCdf(x[1] + 0.3 * noise)
    ) with
    {
        Events = [.. Enumerable.Range(0, 1000).Select(row => row % 5 > 0)],
    };

    [Theory]
    [InlineData(VarProMethod.Default)]
    [InlineData(VarProMethod.Paper)]
    public void BilirubinLeadsInTheCirrhosisTrialAndEveryPatientIsUsed(VarProMethod method)
    {
        VarProResult result = RealData.Cirrhosis.Select(new() { Method = method });

        Assert.Equal((VarProTask.Survival, 418, "bili"), (result.Task, result.Rows, result.Features[0].Name));
        Assert.Equal(FeatureStatus.Identifier, result["id"].Status);
        Assert.False(result["trt"].Selected);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void EachHorizonHasItsOwnImportances(bool restrictedMean)
    {
        VarProTarget target = restrictedMean
            ? VarProTarget.RestrictedMeanSurvival("Event", 7, 1.5)
            : VarProTarget.SurvivalProbability("Event", 7, 1.5);

        VarProResult result = TwoPhases.Select(new() { Target = target });

        Assert.Equal(restrictedMean ? ["RMST at 1.5", "RMST at 7"] : ["survival at 1.5", "survival at 7"], result.OutputNames);
        Assert.Equal([true, true], result["x0001"].ImportanceByOutput.Select(importance => importance > 2));
        Assert.Equal([false, true], result["x0002"].ImportanceByOutput.Select(importance => importance > 2));
        Assert.All(result["x0001"].StrongestRules, rule => Assert.InRange(rule.MeanInside, 0, restrictedMean ? 7.001 : 1.001));
    }

    [Theory]
    [InlineData(0.06)]
    [InlineData(1.0)]
    public void RareEventsAreEnoughAndADateOfEntryThatSetsTheFollowUpIsNoFinding(double rate)
    {
        VarProResult[] results =
        [
            .. Enumerable.Range(1, 5).Select(seed => HardCases.Staggered(rate).Draw(seed).Select(new() { Cutoff = VarProCutoff.Above(2) })),
        ];

        Assert.All(results, result => Assert.Superset(Toy.Signal.ToHashSet(), result.Names().ToHashSet()));
        Assert.All(results, result => Assert.InRange(result["x0010"].PValue!.Value, 0.005, 1));
        Assert.InRange(results.Count(result => result["x0010"].Selected), 0, 1);
    }

    [Fact]
    public void SamplingForTheMemoryBudgetDoesNotMoveTheReportedSurvival()
    {
        // By time 1, 4% of those with the flag have died, and none of the others.
        int[] rows = [.. Enumerable.Range(0, 60_000)];
        bool[] died = Array.ConvertAll(rows, row => row % 50 == 0);
        var data = new Dataset(
            new() { ["flag"] = Array.ConvertAll(rows, row => row % 2 == 0) },
            Array.ConvertAll(rows, row => died[row] ? 0.5 : 2),
            []
        )
        {
            Events = died,
        };

        VarProResult result = data.Select(new() { Target = VarProTarget.SurvivalProbability("Event", 1), MemoryBudgetMegabytes = 1 });

        result.Warns("were sampled");
        Assert.Equal(0.98, result["flag"].StrongestRules[0].MeanReleased, 0.005);
    }

    [Fact]
    public void EventsMayBeBooleansNumbersOrWords()
    {
        VarProResult expected = TwoPhases.Select();

        Assert.Equal(expected.Scores(), WithEvents(Array.ConvertAll(TwoPhases.Events!, seen => seen ? 1 : 0)).Scores());
        Assert.Equal(
            expected.Scores(),
            WithEvents(
                    TwoPhases
                        .Events!.Select(
                            (seen, row) =>
                                !seen ? "No"
                                : row % 2 == 0 ? "YES"
                                : "yes"
                        )
                        .ToArray()
                )
                .Scores()
        );
    }

    [Fact]
    public void TheNamedValueIsTheEventAndEveryOtherIsCensored()
    {
        // 2 and 3 are two causes of the event, and 0 and 1 two ways of leaving without it.
        int[] status = [.. TwoPhases.Events!.Select((seen, row) => (seen ? 2 : 0) + row % 2)];
        VarProResult Named(params string[] values) =>
            TwoPhases
                .Columns()
                .With("Event", status)
                .Rank(TwoPhases.Features.Keys, new() { Target = VarProTarget.Survival("Event").WithEventValue(values) });

        Assert.Equal(TwoPhases.Select().Scores(), Named("2.0", "3").Scores());
        Assert.Equal(WithEvents(Array.ConvertAll(status, value => value == 2)).Scores(), Named("2").Scores());
        Assert.Equal("2", Named("2").Settings["eventValue"]);
        Toy.Refused(() => Named("dead"), "'Event'", "never holds 'dead'", "'3'");
        Toy.Refused(() => Named(" "), "blank");
        Toy.Refused(() => VarProTarget.Label.WithEventValue("2"), "VarProTarget.Survival");
    }

    [Theory]
    [InlineData("2", "1")]
    [InlineData("no", "yes")]
    [InlineData("relapse", "well")]
    public void AFlagNamesTheEvent(string seen, string censored)
    {
        using var folder = new Folder();
        string File(string yes, string no) =>
            folder.Write(
                $"{yes}.csv",
                "t,status,x\n"
                    + string.Concat(Enumerable.Range(0, 200).Select(row => $"{row % 20 + row % 7},{(row % 3 > 0 ? yes : no)},{row % 20}\n"))
            );
        string[] roles = ["--time", "t", "--event", "status", "--rmst", "15"];

        Assert.Equal(
            Tool.Select([File("1", "0"), .. roles]).Scores(),
            Tool.Select([File(seen, censored), .. roles, "--event-value", seen]).Scores()
        );
    }

    [Fact]
    public void BadSurvivalDataIsExplained()
    {
        float[] times = [.. TwoPhases.Numbers("Label")];
        times[4] = -3;

        Toy.Refused(() => (TwoPhases with { Label = times }).Select(), "'Label'", "negative time -3", "row 5");
        Toy.Refused(() => WithEvents(new int[1000]), "'Event'", "no events");
        Toy.Refused(() => WithEvents(Enumerable.Range(0, 1000).Select(row => row % 3).ToArray()), "'0', '1', '2'", "WithEventValue");
        Toy.Refused(() => WithEvents(Enumerable.Range(0, 1000).Select(row => 1 + row % 2).ToArray()), "'1', '2'", "WithEventValue");
        Toy.Refused(
            () => TwoPhases.Select(new() { Target = VarProTarget.RestrictedMeanSurvival("Event", 365) }),
            "365",
            "past the follow-up"
        );
        Toy.Refused(() => TwoPhases.Select(new() { Target = VarProTarget.SurvivalProbability("Event", 1e-9) }), "first event");
        Toy.Refused(() => Toy.Linear().Select(new() { Task = VarProTask.Survival }), "VarProTarget.Survival");
    }

    private static VarProResult WithEvents(Array events) =>
        TwoPhases.Columns().With("Event", events).Rank(TwoPhases.Features.Keys, new() { Target = VarProTarget.Survival("Event") });
}
