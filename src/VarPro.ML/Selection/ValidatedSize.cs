using VarPro.ML.Inference;
using VarPro.ML.Running;
using VarPro.ML.Validation;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>Decides how many of the top-ranked variables the validated cutoff keeps.</summary>
/// <param name="validated">What cross-validation found.</param>
/// <param name="importances">By variable.</param>
/// <param name="variables">Those that a model may use.</param>
/// <param name="tests">Null if the plan makes none.</param>
/// <param name="isInTime">Whether the folds are stretches of time.</param>
internal sealed class ValidatedSize(ValidatedPaths validated, double[] importances, int[] variables, TestResults? tests, bool isInTime)
{
    // A generous false discovery rate: any hint of signal among the unproven variables keeps the burden of proof on dropping.
    private const double SignOfSignal = 0.3;

    // So many standard errors show that a set predicts, or that it does not predict usefully.
    private const double Shown = 3;
    private const double UsefulSkill = 0.27;

    // Data is called small if its skill is known no better than to within this.
    private const double Vague = 0.1;

    public int Proven { get; } = importances.Count(importance => importance > VarProCutoff.UsualZ0);

    private double Error => validated.Sets[0].Error;

    /// <summary>The number, and a caution if it is so high only for want of rows.</summary>
    /// <param name="curve">The skill for the label as given.</param>
    /// <param name="bent">The skill for the bent label, if outliers swamp the other.</param>
    public (int Kept, string? Caution) Choose(VarProSkillPoint[] curve, VarProSkillPoint[]? bent)
    {
        int needed = Proven;
        int kept = Proven;
        if (Array.Exists(validated.Sets, set => set.Skill > Shown * set.Error))
        {
            needed = SetSize.Harmless(bent ?? curve, Proven, presumed: 0);
            kept = Math.Max(needed, SetSize.Harmless(curve, Proven, HasUnprovenSignal() ? validated.Presumed : 0));
        }
        else if (!isInTime && Array.Exists(validated.OfAll, set => set.Skill > Math.Max(0, UsefulSkill - Shown * set.Error)))
        {
            // Not shown to predict is not shown not to. Over time, though, it is drift that blurs the skill, and memory that would be kept.
            kept = variables.Length;
        }
        return (kept, kept > needed && Shown * Error > Vague ? Caution : null);
    }

    private string Caution =>
        Invariant(
            $"The data is too small to tell which features are safe to drop: the skill is known only to within about {2 * Error:F2}. "
        ) + Invariant($"So more were kept than the {Proven} with an importance above 2. For a short list, use the cutoff 2 or fdr:0.1.");

    /// <summary>Whether any unproven variable goes with the target. If none does, the burden of proof is lifted.</summary>
    private bool HasUnprovenSignal()
    {
        if (tests is null)
            return true;
        int[] unproven = Array.FindAll(variables, variable => importances[variable] <= VarProCutoff.UsualZ0);
        return Probabilities.QValuesOf(Array.ConvertAll(unproven, variable => tests.Marginal[variable])).Any(q => q < SignOfSignal);
    }
}
