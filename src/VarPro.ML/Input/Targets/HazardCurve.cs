namespace VarPro.ML.Input;

/// <summary>A Nelson-Aalen estimate. Survival is the product of one less each step, which is the Kaplan-Meier estimate.</summary>
internal sealed class HazardCurve
{
    // The state just after each step, with the areas from time 0 up to it.
    private readonly List<Step> _steps = [new Step(0, 0, 1, 0, 0)];

    /// <summary>Steps are added in order of time.</summary>
    public void Add(double time, double hazard)
    {
        Step last = _steps[^1];
        double span = time - last.Time;
        _steps.Add(
            new Step(
                time,
                last.Hazard + hazard,
                last.Survival * (1 - hazard),
                last.HazardArea + span * last.Hazard,
                last.SurvivalArea + span * last.Survival
            )
        );
    }

    public double Survival(double time) => At(time).Survival;

    public double IntegratedHazard(double until)
    {
        Step step = At(until);
        return step.HazardArea + (until - step.Time) * step.Hazard;
    }

    public double RestrictedMean(double horizon)
    {
        Step step = At(horizon);
        return step.SurvivalArea + (horizon - step.Time) * step.Survival;
    }

    private Step At(double time)
    {
        int low = 0,
            high = _steps.Count - 1;
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = _steps[middle].Time <= time ? (middle, high) : (low, middle - 1);
        }
        return _steps[low];
    }

    private readonly record struct Step(double Time, double Hazard, double Survival, double HazardArea, double SurvivalArea);
}
