using VarPro.ML.Importance;
using VarPro.ML.Inference;
using VarPro.ML.Running;

namespace VarPro.ML.Selection;

/// <summary>Everything that the default importance is made from, by variable.</summary>
/// <param name="Candidates">The variables that can score above zero.</param>
/// <param name="Gains">The held-out gain of release, by output and then overall; null where no rule mentions the variable.</param>
/// <param name="MeanLogPlace">The mean log of its place in the folds' eliminations.</param>
/// <param name="Reliance">How much the model of all variables leans on it.</param>
/// <param name="Tests">The conditional tests.</param>
/// <param name="SkillZ">How clearly held-out rows can be predicted at all.</param>
/// <param name="IsBoundByRules">Whether no variable may score above what its release shows, as with rules that the user chose.</param>
internal sealed record Evidence(
    int[] Candidates,
    ReleaseGain[]?[] Gains,
    double[] MeanLogPlace,
    double[] Reliance,
    TestResults Tests,
    double SkillZ,
    bool IsBoundByRules
);

/// <summary>
/// The default importance: the log-odds that a variable matters, on a scale where even odds are 2. docs/method.md explains
/// each term. The ten constants were fitted to simulations; after changing what feeds them, run the accuracy benchmarks.
/// </summary>
internal static class DefaultScore
{
    private const double Intercept = -4.5;
    private const double GainWeight = 1;
    private const double PlaceWeight = 2;
    private const double WidthWeight = 0.77;
    private const double ClearSkillZ = 5;
    private const double SubstituteLoss = 3;
    private const double AssociationWeight = 2.3;
    private const double AssociationFade = 17;
    private const double AssociationLevel = 0.1;
    private const double MostFromFit = 3;

    public static VariableScore[] Of(Evidence evidence, int outputs)
    {
        double[] tested = WithSubstitutes(evidence.Tests);
        double[] association = Association(evidence, tested);
        double[] reliance = RelianceScores(evidence.Reliance);
        double prior = Intercept + WidthWeight * Math.Log(evidence.Candidates.Length) * Math.Clamp(evidence.SkillZ / ClearSkillZ, 0, 1);

        var scores = new VariableScore[tested.Length];
        Array.Fill(scores, new VariableScore(0, 0, new double[outputs], WasReleased: false));
        foreach (int variable in evidence.Candidates)
        {
            double Importance(double z, double gain)
            {
                double logOdds =
                    prior
                    + z * z / 2
                    + GainWeight * Math.Log(1 + Math.Max(0, gain))
                    - PlaceWeight * evidence.MeanLogPlace[variable]
                    + association[variable];
                double score = logOdds > 0 ? Math.Sqrt(4 + 2 * logOdds) : 2 * Math.Exp(logOdds / 2);
                score = Math.Max(reliance[variable], evidence.IsBoundByRules ? Math.Min(score, Math.Sqrt(Math.Max(0, gain))) : score);

                // Trees cannot tell a kept variable from its copy, so only the test can speak for the copy.
                return evidence.Tests.CopiesOfFixed.Contains(variable) ? Math.Min(score, z) : score;
            }

            ReleaseGain[] gains = evidence.Gains[variable] ?? new ReleaseGain[outputs + 1];
            (_, double gain, double error) = gains[^1];
            double z = Math.Sqrt(2 * tested[variable]);
            double importance = Importance(z, gain);
            double most = Math.Max(0, gains[..^1].Max(own => own.Gain));
            scores[variable] = new VariableScore(
                importance,
                (Importance(z + 1, gain + error) - Importance(Math.Max(0, z - 1), gain - error)) / 2,
                Array.ConvertAll(gains[..^1], own => importance * (1 + Math.Max(0, own.Gain)) / (1 + most)),
                WasReleased: true
            );
        }
        return scores;
    }

    /// <summary>
    /// A score below 2 for how much a model leans on each variable, proven or not: those above z hold all but (z/2)² of the total.
    /// </summary>
    public static double[] RelianceScores(double[] reliance)
    {
        var scores = new double[reliance.Length];
        double total = reliance.Sum();
        double below = 0;
        foreach (int variable in Enumerable.Reverse(Indices.Descending(reliance)).Where(variable => reliance[variable] > 0))
        {
            scores[variable] = 2 * Math.Sqrt((below + reliance[variable] / 2) / total);
            below += reliance[variable];
        }
        return scores;
    }

    /// <summary>A near copy shares the evidence of the variable that it could replace, less so the more that the swap loses.</summary>
    private static double[] WithSubstitutes(TestResults tests)
    {
        double[] evidence = [.. tests.Conditional];
        foreach ((int replaced, int variable, double loss) in tests.Substitutes)
            evidence[variable] = Math.Max(evidence[variable], tests.Conditional[replaced] * Math.Exp(-loss / SubstituteLoss));
        return evidence;
    }

    /// <summary>
    /// With few rows, correlated causes cannot each prove themselves. Marginal association counts for them, as far as the
    /// associated variables of this table do tend to add something. It fades where it is strong enough for the test to decide.
    /// </summary>
    private static double[] Association(Evidence evidence, double[] tested)
    {
        int[] variables = evidence.Candidates;
        double[] marginal = Array.ConvertAll(variables, variable =>
            Math.Max(
                evidence.Tests.Marginal[variable],
                Math.Min(evidence.Tests.WithFit[variable], MostFromFit * evidence.Tests.Marginal[variable])
            )
        );
        double[] q = Probabilities.QValues(Array.ConvertAll(marginal, own => Math.Exp(-Math.Min(own, 700))));
        int[] associated = [.. variables.Where((_, index) => q[index] < AssociationLevel)];
        double shareThatAdds = associated.Sum(variable => 1 - Math.Exp(-tested[variable])) / (associated.Length + 1);
        var terms = new double[tested.Length];
        for (int index = 0; index < variables.Length; index++)
        {
            terms[variables[index]] =
                AssociationWeight
                * shareThatAdds
                * Math.Max(0, Math.Log(AssociationLevel / q[index]))
                * Math.Exp(-marginal[index] / AssociationFade);
        }

        return terms;
    }
}
