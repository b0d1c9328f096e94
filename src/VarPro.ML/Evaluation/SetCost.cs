namespace VarPro.ML.Evaluation;

/// <summary>How well a set of variables predicts rows that had no part in choosing it, beside all the variables.</summary>
/// <param name="Skill">Its skill.</param>
/// <param name="Loss">The skill of all, less that.</param>
/// <param name="Error">The standard error of the loss, from the two models' difference on each row.</param>
internal sealed record SetCost(double Skill, double Loss, double Error)
{
    /// <summary>What was taken off the skill that the set showed on the rows that chose it.</summary>
    public double Optimism { get; init; }

    /// <summary>The same for the bent label, which decisions go by if outliers swamp the label as given; else null.</summary>
    public SetCost? Bent { get; init; }

    public bool IsHarmless => ResultWords.CostsNothing(Loss, Error);

    public bool SeemsHarmful => Loss - Error > ResultWords.NoCost;

    /// <summary>Whether the other variables may be dropped: only on proof that it does no harm, or else unless it seems to.</summary>
    public bool Allows(bool needsProof) => Bent?.SeemsHarmful != true && (needsProof ? IsHarmless : !SeemsHarmful);
}
