using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>The outputs of a survival task: residuals that need no model.</summary>
internal static class SurvivalTarget
{
    private const int FewestEvents = 10;

    /// <summary>The plain outputs are the residuals until a survival forest's estimates replace them.</summary>
    public static Target Build(Labels labels, float[] weights, VarProOptions options, List<Message> warnings)
    {
        VarProTarget wanted = options.Target;
        bool[] levelIsEvent = EventCoding.IsEvent(wanted.Column!, labels.Levels, wanted.EventValues);
        var times = new SurvivalTimes([.. labels.Values], [.. labels.LevelOfRow.Select(level => levelIsEvent[level])], weights);
        if (times.IsEvent.Count(isEvent => isEvent) is < FewestEvents and var events)
            warnings.Add(Invariant($"The event column '{wanted.Column}' has only {events} events, so the selection is unreliable."));
        double firstEvent = times.Time[times.ByTime.First(row => times.IsEvent[row])];
        foreach (double horizon in wanted.Times.Where(horizon => horizon > times.LastTime || horizon <= firstEvent))
        {
            throw new VarProException(
                Invariant(
                    $"The horizon {horizon} is {(horizon > times.LastTime ? "past the follow-up" : "not after the first event")} in '{labels.Column}'. "
                ) + Invariant($"Give one above {firstEvent} and at most {times.LastTime}, in the column's own units.")
            );
        }

        HazardCurve curve = times.Curve(times.ByTime);
        double[][] residuals =
            wanted.Kind == TargetKind.CumulativeHazard
                ? [Residuals(times, null)]
                : Array.ConvertAll(wanted.Times, horizon => Residuals(times, Influence(wanted.Kind, curve, horizon)));
        Output[] outputs = Array.ConvertAll(residuals, values => Output.Standardised(values, weights));
        if (Array.Exists(outputs, output => output.Scale == 0))
        {
            throw new VarProException(
                Invariant($"Every row has the same outcome in '{labels.Column}' (time {firstEvent}), so no feature can explain it. ")
                    + "Check the time and event columns."
            );
        }

        string[] names =
            wanted.Kind == TargetKind.CumulativeHazard
                ? ["integrated cumulative hazard"]
                : Array.ConvertAll(wanted.Times, time =>
                    Invariant($"{(wanted.Kind == TargetKind.RestrictedMean ? "RMST" : "survival")} at {time}")
                );

        // The residuals are not bounded as labels are: when events are rare, they are the outer twentieth.
        return new Target(VarProTask.Survival, names, Array.ConvertAll(outputs, output => output.Values), outputs)
        {
            Survival = times,
            Horizons = wanted.Times,
        };
    }

    /// <summary>
    /// A residual grows with the time at risk, so whatever sets the follow-up seems to interact with every true feature.
    /// A residual for each unit of exposure, weighted by the exposure, has a mean that depends on the hazard alone.
    /// </summary>
    public static (float[][] Rates, float[] Weights) PerExposure(Target target, SurvivalTimes times)
    {
        float[] exposures = times.ExpectedEvents([.. times.Time.Select(_ => 1.0)], target.Horizons.FirstOrDefault(double.MaxValue));
        double mean = Kernels.Dot(exposures, times.Weights) / exposures.Length;

        // A row that left before any event gets a trace, so that it can be divided by.
        exposures = Array.ConvertAll(exposures, exposure => (float)Math.Max(exposure / mean, 1e-4));
        return (
            Array.ConvertAll(target.Observed, output => output.Zip(exposures, (value, exposure) => value / exposure).ToArray()),
            Kernels.Times(exposures, times.Weights)
        );
    }

    /// <summary>With this emphasis a row's residual is its influence on the Kaplan-Meier estimate, up to a positive factor.</summary>
    private static Func<double, double, double> Influence(TargetKind kind, HazardCurve curve, double horizon) =>
        (time, atRisk) =>
            time > horizon
                ? 0
                : -(kind == TargetKind.RestrictedMean ? 1 - curve.RestrictedMean(time) / curve.RestrictedMean(horizon) : 1) / atRisk;

    private static double[] Residuals(SurvivalTimes times, Func<double, double, double>? emphasis)
    {
        var residuals = new float[times.Time.Length];
        times.Residuals(times.ByTime, residuals, emphasis);
        return Array.ConvertAll(residuals, value => (double)value);
    }
}
