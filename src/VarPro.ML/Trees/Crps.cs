using VarPro.ML.Input;

namespace VarPro.ML.Trees;

/// <summary>The continuous ranked probability score: the Brier score, weighted for censoring, averaged over the follow-up.</summary>
internal sealed class Crps
{
    private const int GridPoints = 16;

    private readonly SurvivalTimes _times;
    private readonly HazardCurve _uncensored;

    public Crps(SurvivalTimes times)
    {
        _times = times;
        _uncensored = new SurvivalTimes(times.Time, Array.ConvertAll(times.IsEvent, isEvent => !isEvent), times.Weights).Curve(
            times.ByTime
        );
        // The last tenth has so few at risk that their weights would swamp the score.
        double end = times.Time[times.ByTime[times.ByTime.Length * 9 / 10]];
        end = Math.Max(end, times.Time[times.ByTime.First(row => times.IsEvent[row])]);
        Grid = [.. Enumerable.Range(1, GridPoints).Select(point => end * point / GridPoints)];
    }

    public double[] Grid { get; }

    /// <summary>Each row's score, given its predicted survival at each time of <see cref="Grid"/>.</summary>
    public double[] Losses(double[][] survival)
    {
        double[] uncensoredAt = Array.ConvertAll(Grid, _uncensored.Survival),
            losses = new double[_times.Time.Length];
        for (int row = 0; row < losses.Length; row++)
        {
            double time = _times.Time[row],
                eventWeight = _times.IsEvent[row] ? 1 / _uncensored.Survival(Math.BitDecrement(time)) : 0;
            for (int point = 0; point < Grid.Length; point++)
            {
                double alive = survival[point][row];
                losses[row] +=
                    (time > Grid[point] ? (1 - alive) * (1 - alive) / uncensoredAt[point] : alive * alive * eventWeight) / Grid.Length;
            }
        }
        return losses;
    }
}
