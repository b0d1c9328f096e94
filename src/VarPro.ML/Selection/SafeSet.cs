using VarPro.ML.Evaluation;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>What the validated cutoff keeps.</summary>
/// <param name="Z0">The cutoff; 0 keeps every usable variable.</param>
/// <param name="Variables">Those above it.</param>
/// <param name="Caution">A warning, if they are so many only for want of rows.</param>
internal sealed record SafeSet(double Z0, int[] Variables, string? Caution)
{
    // A generous false discovery rate: any hint of signal among the unproven variables puts the burden of proof on dropping.
    private const double SignOfSignal = 0.3;

    // So many standard errors show that a set predicts, or that it does not predict usefully.
    private const double Shown = 3;
    private const double UsefulSkill = 0.27;

    // Data is called small if its skill is known no better than to within this.
    private const double Vague = 0.1;

    /// <summary>Those below the cutoff that another reading of the rows needs.</summary>
    public int[] Extras { get; init; } = [];

    /// <summary>Tries the proven variables, then those with a sign of signal too, then twice as many again and again.</summary>
    /// <param name="scores">The scores.</param>
    /// <param name="isInHaste">Whether to go by the curve, and fit no more models.</param>
    public static SafeSet Of(Scores scores, bool isInHaste = false)
    {
        CrossValidation validation = scores.Validation!;
        int all = validation.Elimination.Variables.Length;
        SafeSet proven = Above(VarProCutoff.UsualZ0, scores);
        int fewest = proven.Variables.Length;
        double error = validation.Steps[0].Error;
        string? caution = Shown * error > Vague ? CautionFor(error, fewest) : null;
        bool isPlain = scores.Tests is { } tests && Probabilities.QValuesOf(tests.Conditional).Min() <= Probabilities.Plain;
        if (!isPlain && !Array.Exists(validation.Steps, set => set.Skill > Shown * set.Error))
        {
            // Not shown to predict is not shown not to. Over time, though, it is drift that blurs the skill, and memory that would be kept.
            bool mayPredict = Array.Exists(validation.OfAll, set => set.Skill > Math.Max(0, UsefulSkill - Shown * set.Error));
            bool isInTime = validation.Table.Units.InTime is not null;

            // A model draws on no more columns than it has rows.
            int most = validation.Table.HasFewRows ? validation.Table.Rows : all;
            return mayPredict && !isInTime && fewest < most ? Keeping(Math.Min(most, all), scores) with { Caution = caution } : proven;
        }

        // Few rows cannot tell trees from a linear model that is ahead of them, so that has a say too.
        SetMeter? rival = caution is null ? null : validation.Rival;
        bool HoldsUp(int[] set, bool needsProof) =>
            scores.CostOf(set).Allows(needsProof) && rival?.Measure(set, scores.Sure()).SeemsHarmful != true;

        // Variables that score zero tie, and so come in all at once.
        int scored = Above(double.Epsilon, scores).Variables.Length;
        int presumed = Math.Min(Math.Min(validation.DrawnOn, scored), fewest + Hinted(scores, proven));
        for (int count = fewest; ; count = count < presumed ? presumed : count < scored ? Math.Clamp(2 * count, 1, scored) : all)
        {
            SafeSet set = count == fewest ? proven : Keeping(count, scores);
            count = Math.Max(count, set.Variables.Length);

            // Taking off the optimism needs more models, and can only lower the skill.
            SetCost cost = isInHaste ? validation.Estimate(count) : validation.Meter.Measure(set.Variables, sure: [.. set.Variables]);
            if (count >= all || (cost.Allows(count < presumed) && (isInHaste || HoldsUp(set.Variables, count < presumed))))
                return count > fewest ? set with { Caution = caution } : set;
            caution = cost.Allows(needsProof: false) ? caution : null;
        }
    }

    private static string CautionFor(double error, int proven) =>
        Invariant($"The data is too small to tell which features are safe to drop: the skill is known only to within about {2 * error:F2}.")
        + Invariant($" So more were kept than the {proven} with an importance above 2. For a short list, use the cutoff 2 or fdr:0.1.");

    /// <summary>How many unproven variables go with the target more likely than not, if there is a sign that any does.</summary>
    private static int Hinted(Scores scores, SafeSet proven)
    {
        int[] unproven = [.. scores.Validation!.Elimination.Variables.Except(proven.Variables)];
        if (scores.Tests is not { } tests)
            return unproven.Length;
        double[] q = Probabilities.QValuesOf(Array.ConvertAll(unproven, variable => tests.Marginal[variable]));
        return Array.Exists(q, own => own < SignOfSignal) ? q.Count(own => own < 0.5) : 0;
    }

    private static SafeSet Above(double z0, Scores scores)
    {
        double[] importances = scores.Standing();
        return new(z0, Array.FindAll(scores.Validation!.Elimination.Variables, variable => z0 == 0 || importances[variable] > z0), null);
    }

    /// <summary>The top so many and their ties, by the shortest decimal; 0 if that takes a zero importance or all.</summary>
    private static SafeSet Keeping(int count, Scores scores)
    {
        double[] importances = scores.Standing();
        double last = importances[Indices.Top(importances, count)[^1]];
        double next = importances.Where(importance => importance < last).DefaultIfEmpty(0).Max();
        if (last == 0 || (next == 0 && count == scores.Validation!.Table.UsableVariables))
            return Above(0, scores);
        IEnumerable<double> decimals = Enumerable
            .Range(1, 15)
            .Select(digits => Math.Truncate(Math.BitDecrement(last) * Math.Pow(10, digits)) / Math.Pow(10, digits));
        return Above(decimals.Where(z0 => z0 >= next && z0 < last && z0 > 0).DefaultIfEmpty((next + last) / 2).First(), scores);
    }
}
