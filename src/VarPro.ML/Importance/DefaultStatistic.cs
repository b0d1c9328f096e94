using VarPro.ML.Guidance;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>
/// The sum of three kinds of evidence: gain, agreement and trend. docs/method.md explains each. The constants were fitted to
/// simulations, so that 2 is a good cutoff; after changing any, or anything that feeds them, run the accuracy and fdr benchmarks.
/// </summary>
internal sealed class DefaultStatistic : IStatistic
{
    private const double GainWeight = 0.84,
        AgreementWeight = 2.45,
        ApartWeight = 0.4;
    private const double LargestTrendQ = 1 / 3.0,
        MostFromTrend = 3;
    private const double BorrowedToHalveGain = 200,
        BorrowedToFadeTrend = 28,
        HarmlessEcho = 40;

    // In a narrow table the trees have little else to split on, so each noise feature gathers more gain by chance.
    private const double WidthToHalveGain = 12;

    // The indicator of a class of about an eighth has this kurtosis. Beyond it, a gain can rest on a few rows.
    private const double RareKurtosis = 6;
    private const double SteadyGainZ = 3.5;
    private const double ConvincingFit = 5,
        DoubtPerMissingZ = 0.28;

    // Noise features of importance above t number about NoiseAboveTwo x (2 / t) ^ NoiseDecay in a table, whatever its width.
    private const double NoiseAboveTwo = 2,
        NoiseDecay = 2.5;
    private const int FewestVariables = 20;

    private readonly ForestScores _forest;
    private readonly ChainScores _chains;
    private readonly Standouts _standouts;
    private readonly Rivals _rivals;
    private readonly bool _hasRareValues;
    private readonly int _outputs,
        _variables;

    public DefaultStatistic(ForestScores forest, ChainScores chains, LassoTerm[] terms, float[][] outputs, Workshop workshop)
    {
        (_forest, _chains, _outputs, _variables) = (forest, chains, outputs.Length, workshop.Table.VariableOfColumn.Distinct().Count());
        _hasRareValues = Array.Exists(outputs, output => output.Average(value => value * value * value * value) > RareKurtosis);
        _standouts = new Standouts(workshop.Table, terms, outputs, chains, workshop.Context);
        _rivals = new Rivals(workshop.Table, _standouts, outputs, chains, workshop.Context);
    }

    public bool WasReleased(int variable) => _forest.WasReleased(variable) || _chains.WasReleased(variable);

    public double Importance(int variable, int output)
    {
        double release =
            FromGain(variable, _chains.Evidence(variable, output)) + AgreementWeight * _forest.Agreement(variable, output);
        double apart = ApartWeight * Math.Clamp(_standouts.Apart(variable) - 1, 0, MostFromTrend);
        double trend =
            Math.Clamp(Math.Log(LargestTrendQ / _standouts.QValue(variable, output)), 0, MostFromTrend)
            * Math.Exp(-_rivals.Borrowed(variable) / BorrowedToFadeTrend);
        return Math.Max(0, (release + apart) / Doubt(variable) + trend);
    }

    public double StandardError(int variable)
    {
        ReleaseEvidence evidence = _chains.Evidence(variable, _outputs);
        double above = FromGain(variable, evidence with { Gain = evidence.Gain + evidence.GainError });
        double ofGain = (above - FromGain(variable, evidence with { Gain = evidence.Gain - evidence.GainError })) / 2;
        double ofAgreement = AgreementWeight * _forest.StandardError(_forest.Agreement(variable, _outputs));
        return Math.Sqrt(ofGain * ofGain + ofAgreement * ofAgreement) / Doubt(variable);
    }

    /// <summary>
    /// Theory gives no null distribution once guidance has seen the held-out rows and repetitions share them, so this is
    /// the tail measured for noise in simulations of the whole procedure.
    /// </summary>
    public double? PValue(int variable) =>
        Math.Min(1, NoiseAboveTwo * Math.Pow(2 / Importance(variable, _outputs), NoiseDecay) / Math.Max(FewestVariables, _variables));

    private double FromGain(int variable, ReleaseEvidence evidence)
    {
        if (evidence.Gain <= 0)
            return 0;
        double steadiness = _hasRareValues ? Math.Min(1, evidence.Gain / (SteadyGainZ * evidence.GainError)) : 1;
        double dilution = 1 + WidthToHalveGain / _variables + _rivals.Borrowed(variable) / BorrowedToHalveGain;
        return GainWeight * steadiness * Math.Sqrt(evidence.Gain / dilution);
    }

    /// <summary>Above 1 when the rules barely predict at all, and when the variable only echoes a stronger one.</summary>
    private double Doubt(int variable) =>
        (1 + DoubtPerMissingZ * Math.Max(0, ConvincingFit - _chains.FitZ))
        * (1 + Math.Max(0, _rivals.Echoed(variable) - HarmlessEcho) / (1 + _chains.Evidence(variable, _outputs).Move));
}
