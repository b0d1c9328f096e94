using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>
/// Right-censored times, and the estimators on any subset of their rows, which must be listed in order of time.
/// Rows censored at a time are still at risk for the events at that time.
/// </summary>
internal sealed class SurvivalTimes
{
    public SurvivalTimes(double[] time, bool[] isEvent, float[] weights)
    {
        (Time, IsEvent, Weights) = (time, isEvent, weights);
        ByTime = Indices.Descending(Array.ConvertAll(time, value => -value));
    }

    public double[] Time { get; }

    public bool[] IsEvent { get; }

    public float[] Weights { get; }

    public int[] ByTime { get; }

    public double LastTime => Time[ByTime[^1]];

    /// <summary>The Nelson-Aalen steps of the rows: at each event time, the events' share of those at risk.</summary>
    [MethodImpl(Jit.Hot)]
    public HazardCurve Curve(ReadOnlySpan<int> rows)
    {
        var curve = new HazardCurve();
        double atRisk = WeightOf(rows);
        for (int start = 0, end; start < rows.Length; start = end)
        {
            end = TiedUntil(rows, start, out double events, out double leaving);
            if (events > 0)
                curve.Add(Time[rows[start]], Math.Min(1, events / atRisk));
            atRisk -= leaving;
        }
        return curve;
    }

    /// <summary>
    /// Writes each row's martingale residual: its event less the hazard it lived through. Their sum over a group is the
    /// log-rank statistic of that group against the rest.
    /// </summary>
    /// <param name="rows">The rows, in order of time.</param>
    /// <param name="residuals">Indexed by row.</param>
    /// <param name="emphasis">Weighs each event time, given it and the weight at risk; null weighs them equally.</param>
    [MethodImpl(Jit.Hot)]
    public void Residuals(ReadOnlySpan<int> rows, float[] residuals, Func<double, double, double>? emphasis = null)
    {
        double atRisk = WeightOf(rows),
            hazard = 0;
        for (int start = 0, end; start < rows.Length; start = end)
        {
            end = TiedUntil(rows, start, out double events, out double leaving);
            double factor = events > 0 && emphasis is not null ? emphasis(Time[rows[start]], atRisk) : 1;
            hazard += events > 0 ? factor * events / Math.Max(atRisk, events) : 0;
            foreach (int row in rows[start..end])
                residuals[row] = (float)((IsEvent[row] ? factor : 0) - hazard);
            atRisk -= leaving;
        }
    }

    /// <summary>Each row's expected number of events up to a horizon, from its relative risk and Breslow's baseline hazard.</summary>
    public float[] ExpectedEvents(double[] risks, double horizon)
    {
        var atRisk = new double[ByTime.Length + 1];
        for (int place = ByTime.Length - 1; place >= 0; place--)
            atRisk[place] = atRisk[place + 1] + Weights[ByTime[place]] * risks[ByTime[place]];
        var expected = new float[ByTime.Length];
        double hazard = 0;
        for (int start = 0, end; start < ByTime.Length; start = end)
        {
            end = TiedUntil(ByTime, start, out double events, out _);
            hazard += Time[ByTime[start]] <= horizon ? events / atRisk[start] : 0;
            foreach (int row in ByTime.AsSpan(start..end))
                expected[row] = (float)(hazard * risks[row]);
        }
        return expected;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WeightOf(ReadOnlySpan<int> rows)
    {
        double total = 0;
        foreach (int row in rows)
            total += Weights[row];
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int TiedUntil(ReadOnlySpan<int> rows, int start, out double events, out double leaving)
    {
        int end = start;
        for (events = leaving = 0; end < rows.Length && Time[rows[end]] == Time[rows[start]]; end++)
        {
            leaving += Weights[rows[end]];
            events += Reals.One(IsEvent[rows[end]]) * Weights[rows[end]];
        }
        return end;
    }
}
