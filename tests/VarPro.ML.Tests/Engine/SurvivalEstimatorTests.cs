using VarPro.ML.Input;
using VarPro.ML.Trees;

namespace VarPro.ML.Tests.Engine;

public class SurvivalEstimatorTests
{
    // At time 1 one of 6 dies. At time 2 two of 5 die and one is censored. At time 4 one of 2 dies.
    private static readonly SurvivalTimes Tied = Times([2, 1, 5, 2, 4, 2], [true, true, false, false, true, true]);

    [Fact]
    public void CurvesMatchHandWorkedValuesWithTies()
    {
        HazardCurve curve = Tied.Curve(Tied.ByTime);

        Assert.Equal([1, 5 / 6.0, 0.5, 0.5, 0.25], new[] { 0.9, 1, 2, 3.9, 9 }.Select(curve.Survival), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(1 + 5 / 6.0 + 2 * 0.5 + 0.5 * 0.25, curve.RestrictedMean(4.5), 1e-12);
        Assert.Equal(1 / 6.0 + 2 * (1 / 6.0 + 0.4) + (1 / 6.0 + 0.4 + 0.5), curve.IntegratedHazard(5), 1e-12);
    }

    [Fact]
    public void ResidualsAreEventsLessTheNelsonAalenHazard()
    {
        var residuals = new float[6];
        double one = 1 / 6.0,
            two = one + 0.4,
            four = two + 0.5;

        Tied.Residuals(Tied.ByTime, residuals);

        Assert.Equal([1 - two, 1 - one, -four, -two, 1 - four, 1 - two], residuals.Select(value => (double)value), (a, b) =>
            Math.Abs(a - b) < 1e-6
        );
    }

    [Fact]
    public void AWeightOfTwoCountsAsTwoRows()
    {
        var weighted = new SurvivalTimes([1, 2, 2, 4, 5], [true, true, false, true, false], [1, 2, 1, 1, 1]);

        Assert.Equal(Tied.Curve(Tied.ByTime).IntegratedHazard(5), weighted.Curve(weighted.ByTime).IntegratedHazard(5), 1e-12);
    }

    /// <summary>The leukaemia remission trial of Freireich and others (1963), the textbook case for both estimates.</summary>
    [Fact]
    public void TheLogRankScoreAndKaplanMeierMatchPublishedValues()
    {
        // A negative time is censored.
        double[] treated = [6, 6, 6, -6, 7, -9, 10, -10, -11, 13, 16, -17, -19, -20, 22, 23, -25, -32, -32, -34, -35];
        double[] all = [.. treated, 1, 1, 2, 2, 3, 4, 4, 5, 5, 8, 8, 8, 8, 11, 11, 12, 12, 15, 17, 22, 23];
        SurvivalTimes times = Times(Array.ConvertAll(all, Math.Abs), Array.ConvertAll(all, time => time > 0));
        var residuals = new float[all.Length];

        times.Residuals(times.ByTime, residuals);

        Assert.Equal(9 - 19.25, residuals[..21].Sum(), 0.005);
        Assert.Equal(0.448, times.Curve([.. times.ByTime.Where(row => row < 21)]).Survival(23), 0.0005);
    }

    [Fact]
    public void CrpsWeighsRowsByTheChanceOfStayingUncensored()
    {
        // The grid is 0.25, 0.5, ..., 4. From time 2, two thirds of those at risk remain uncensored.
        var crps = new Crps(Times([1, 2, 3, 4], [true, false, true, true]));

        double[] losses = crps.Losses([.. crps.Grid.Select(_ => new[] { 0.8, 0.8, 0.8, 0.8 })]);

        Assert.Equal((3 * 0.04 + 13 * 0.64) / 16, losses[0], 1e-12);
        Assert.Equal(7 * 0.04 / 16, losses[1], 1e-12);
        Assert.Equal((7 * 0.04 + 4 * 0.04 * 1.5 + 5 * 0.64 * 1.5) / 16, losses[2], 1e-12);
    }

    private static SurvivalTimes Times(double[] times, bool[] events) => new(times, events, Array.ConvertAll(times, _ => 1f));
}
