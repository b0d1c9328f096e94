using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>
/// The default importance, which is the geometric mean of release's z and the test's z. Release alone passes a feature that only
/// resembles a cause, and the test alone misses shapes that its smooth model lacks. The `constants` benchmark refits its
/// three constants; run it after changing anything that feeds them.
/// </summary>
/// <param name="Scale">Puts 2 where noise seldom reaches.</param>
/// <param name="Doubt">The benefit of the doubt where release or the test sees only noise. It orders the weak ones.</param>
/// <param name="Guidance">How far a split weight is trusted, for each unit of the log of the number of variables.</param>
internal sealed record ImportanceFormula(double Scale, double Doubt, double Guidance)
{
    private const double UsualLevel = 0.05;

    public static ImportanceFormula Fitted { get; } = new(Scale: 0.91, Doubt: 0.25, Guidance: 2.5);

    public double Importance(ReleaseGain release, double testZ)
    {
        double releaseSquared = Math.Max(release.Z * release.Z, Doubt * Math.Sqrt(release.StandardError));
        return Scale * Math.Pow(releaseSquared * (testZ * testZ + Doubt), 0.25);
    }

    /// <summary>
    /// With few rows, correlated causes cannot each prove that they add to the others, so guidance vouches for them, the more so in a
    /// wide table. It fades as the test shows that it can single a feature out, or proxies would pass too.
    /// </summary>
    public double Trust(TestResults tests, bool isGuided)
    {
        double trust = Guidance * Math.Log(1 + tests.Marginal.Length);
        return isGuided ? trust * Math.Exp(-tests.Conditional.Max() / trust) : 0;
    }

    /// <summary>By variable, the test's z, with what guidance adds for its association with the target.</summary>
    public double[] TestZs(TestResults tests, bool isGuided)
    {
        double faded = Trust(tests, isGuided);
        double[] logWeights = LogSplitWeights(tests.Marginal);
        return
        [
            .. tests
                .SharedWithCopies()
                .Zip(logWeights, (negLogP, log) => Math.Sqrt(Math.Pow(Probabilities.ZOf(negLogP), 2) + Math.Pow(faded * log, 2))),
        ];
    }

    /// <summary>
    /// Association cannot choose among genes that move together, and a lasso can. It counts only for a variable that goes with the
    /// target by itself, since among thousands it also takes some by chance.
    /// </summary>
    public double[] WithLasso(double[] testZs, TestResults tests, double[] coefficients)
    {
        double[] q = Probabilities.QValuesOf(tests.Marginal);
        double perUnit = Math.Pow(Trust(tests, isGuided: true), 2) / Math.Max(coefficients.Average(), 1e-300);
        double Added(int variable) => q[variable] <= UsualLevel ? perUnit * coefficients[variable] : 0;
        return [.. testZs.Select((z, variable) => Math.Sqrt(z * z + Added(variable)))];
    }

    public VariableScore[] Scores(ReleaseGain[]?[] gains, double[] testZs) =>
        [.. gains.Select((ofVariable, variable) => ofVariable is null ? VariableScore.NeverSplit : Score(ofVariable, testZs[variable]))];

    /// <summary>
    /// The log of each variable's weight over the mean weight, where that is positive. A weight is 1 over the q-value of its association
    /// with the target, so this is large when few of many variables go with it, and zero when none or all do.
    /// </summary>
    private static double[] LogSplitWeights(double[] marginal)
    {
        double[] weights = Array.ConvertAll(Probabilities.QValuesOf(marginal), q => Math.Min(1 / q, marginal.Length));
        double mean = weights.Average();
        return Array.ConvertAll(weights, weight => Math.Max(0, Math.Log(weight / mean)));
    }

    private VariableScore Score(ReleaseGain[] gains, double testZ)
    {
        ReleaseGain overall = gains[^1];
        double Shifted(int errors) =>
            Importance(overall with { Gain = overall.Gain + errors * overall.StandardError }, Math.Max(0, testZ + errors));
        double importance = Importance(overall, testZ);
        double most = Math.Max(0, gains[..^1].Max(gain => gain.Gain));
        return new VariableScore(
            importance,
            (Shifted(1) - Shifted(-1)) / 2,
            Array.ConvertAll(gains[..^1], gain => importance * (1 + Math.Max(0, gain.Gain)) / (1 + most))
        )
        {
            Gains = gains,
        };
    }
}
