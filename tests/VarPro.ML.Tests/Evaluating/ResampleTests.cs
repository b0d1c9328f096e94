using Microsoft.ML.Data;
using VarPro.ML.Reports;

namespace VarPro.ML.Tests.Evaluating;

public class ResampleTests
{
    [Fact]
    public void ACauseIsAlwaysKeptNoiseSeldomAndAFaintOneSometimes()
    {
        Dataset data = Toy.With(600, 8, 1, (x, noise) => 2 * x[0] + 0.09 * x[1] + noise);
        VarProOptions options = new() { Cutoff = VarProCutoff.Above(2) };

        VarProResult result = data.Select(options with { Resamples = 20 });

        Assert.Equal(1, result["x0001"].Frequency);
        Assert.InRange(result["x0002"].Frequency!.Value, 0.1, 0.9);
        Assert.InRange(result.Features.Skip(2).Average(feature => feature.Frequency!.Value), 0, 0.1);
        Assert.DoesNotContain(result.Features, feature => feature.TakesTurnsWith.Count > 0);
        Assert.Equal(data.Select(options).Scores(), result.Scores());
        Assert.Null(data.Select(options).Features[0].Frequency);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NearCopiesTakeTurnsAndRivalsDoNot(bool areCategories)
    {
        Dataset data = Toy.With(600, 6, 2, (x, noise) => 2 * x[0] + x[3] + x[4] + noise);
        Array Copy(string luck)
        {
            float[] values = [.. data.Numbers("x0001").Zip(data.Numbers(luck), (own, error) => own + 0.04f * error)];
            return areCategories ? Array.ConvertAll(values, value => $"c{Math.Round(value)}") : values;
        }
        data = data.With("x0002", Copy("x0002")).With("x0001", Copy("x0003"));

        VarProResult result = data.Select(new() { Cutoff = VarProCutoff.Top(2), Resamples = 20 });

        Assert.Equal(["x0002"], result["x0001"].TakesTurnsWith);
        Assert.Equal(["x0001"], result["x0002"].TakesTurnsWith);
        Assert.Equal(1, result["x0001"].JointFrequency);
        Assert.All(["x0001", "x0002", "x0004", "x0005"], name => Assert.InRange(result[name].Frequency!.Value, 0.05, 0.95));
        Assert.Empty(result["x0004"].TakesTurnsWith);
        Assert.Contains("takes turns with 'x0002' (100% for any of them)", result.ToString(), StringComparison.Ordinal);
        Assert.Contains("takes turns with &#39;x0002&#39;", result.ToHtml(), StringComparison.Ordinal);
        Assert.Equal(result.ToString(), VarProResult.FromJson(result.ToJson()).ToString());
        Assert.Equal(result.Features.Select(feature => feature.Frequency!.Value), result.ToDataView().GetColumn<double>("Frequency"));
    }

    [Fact]
    public void GroupsStayTogetherAndTheTrainerJudgesEachRun()
    {
        List<int[]> fits = [];
        var spy = new Spy(Trainers.Linear(), rows => fits.Add([.. rows.GetColumn<int>("Group")]));
        IDataView data = Toy.Linear(600).Vector().With("Group", Enumerable.Range(0, 600).Select(row => row % 100).ToArray());

        data.RankSlots(new() { Trainer = spy, RowGroupColumnName = "Group", Resamples = 2 });

        Assert.All(fits.SelectMany(groups => groups.CountBy(group => group)), group => Assert.Equal(6, group.Value));
        Assert.Equal([47, 48, 75], fits.Select(groups => groups.Length / 6).Distinct().Order());
    }

    [Fact]
    public void ATimeLimitKeepsTheSelectionAndTheFinishedRuns()
    {
        TimeSpan now = TimeSpan.Zero;
        var watcher = new Watcher(progress =>
            now = progress is { Stage: "Selecting on resamples", Fraction: > 0.25 } ? TimeSpan.FromDays(2) : now
        );

        VarProResult result = Toy.Linear()
            .Select(
                new()
                {
                    Resamples = 10,
                    TimeLimit = TimeSpan.FromDays(1),
                    Clock = () => now,
                    Progress = watcher,
                }
            );

        Assert.Equal(["Only 3 of the 10 resamples were finished. The time limit stopped the rest."], result.Warnings);
        Assert.Equal(("3", 1), (result.Settings["resamples"], result["x0001"].Frequency));
        Assert.True(result.IsSkillMeasured);
    }

    [Fact]
    public void ResamplesThatCannotBeSelectedOnAreReported()
    {
        IDataView data = Toy.Linear().Vector().With("Group", Enumerable.Range(0, 300).Select(row => row % 5).ToArray());

        VarProResult result = data.RankSlots(new() { RowGroupColumnName = "Group", Resamples = 3 });

        result.Warns("Only 0 of the 3 resamples were finished. The first that failed said: The row group column has only 3");
        Assert.Null(result.Features[0].Frequency);
    }
}
