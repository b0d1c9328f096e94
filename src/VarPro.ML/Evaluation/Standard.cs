namespace VarPro.ML.Evaluation;

/// <summary>When a set does well enough for a validated or a smallest cutoff. Amounts of skill are turned into the metric's own.</summary>
/// <param name="Cutoff">The cutoff.</param>
/// <param name="Metric">The metric.</param>
/// <param name="Safe">How many variables the fit's own trees would keep.</param>
internal sealed record Standard(VarProCutoff Cutoff, VarProMetric Metric, int Safe)
{
    // Two fits of a trainer can differ by this much skill through its own luck, which the held-out rows' error does not show.
    private const double Tie = 0.002;

    /// <summary>On few rows one of several small sets does well by luck, so going below our own set takes a standard error more.</summary>
    public bool IsBelieved(JudgedSet set) =>
        !Cutoff.IsValidated
        || set.Variables.Length >= Safe
        || set.OfAll.Merit - set.Score.Merit + set.Score.ErrorBeside(set.OfAll)
            <= Metric.WorthOfSkill(set.OfAll.Merit) * ResultWords.NoCost;

    /// <summary>Noise excuses no loss that would be felt.</summary>
    public bool IsAsGood(MetricScore score, MetricScore best)
    {
        double unit = Metric.WorthOfSkill(best.Merit);
        double allowed =
            Cutoff.IsValidated ? Math.Clamp(score.ErrorBeside(best), unit * Tie, unit * ResultWords.NoCost)
            : Cutoff.HasOwnTolerance ? Cutoff.Tolerance!.Value
            : unit * VarProCutoff.UsualTolerance;
        return best.Merit - score.Merit <= allowed;
    }
}
