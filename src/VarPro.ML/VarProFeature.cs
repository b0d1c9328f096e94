using VarPro.ML.Explain;
using VarPro.ML.Results;

namespace VarPro.ML;

/// <summary>One scored feature: a column, a slot, the one-hot slots of a column, or a feature group.</summary>
public sealed class VarProFeature
{
    internal VarProFeature(string name, int rank, FeatureStatus statusIfDropped) =>
        (Name, Rank, StatusIfDropped) = (name, rank, statusIfDropped);

    /// <summary>Its name, which no other feature of the result has.</summary>
    public string Name { get; }

    /// <summary>Its place by importance, from 1.</summary>
    public int Rank { get; }

    /// <summary>The finite number, zero or more, that ranks it.</summary>
    public double Importance { get; internal init; }

    /// <summary>
    /// Its part, from 0 to 1, of what the rules explain on held-out rows: how much it matters, where <see cref="Importance"/> says how
    /// surely. The shares add up to 1, or are all 0 if nothing is explained. Null with the paper's method, and in a result
    /// from 0.2.0 or before.
    /// </summary>
    public double? Share { get; internal init; }

    /// <summary>
    /// How much worse <see cref="VarProResult.ModelScore"/> gets when your model's rules are released on this feature, so that they no
    /// longer know its value. What other features also tell is not lost. Null if the result has no such score.
    /// </summary>
    public double? ModelLoss { get; internal init; }

    /// <summary>The standard error of <see cref="ModelLoss"/>.</summary>
    public double? ModelLossStandardError { get; internal init; }

    /// <summary>The approximate standard error of <see cref="Importance"/>.</summary>
    public double StandardError { get; internal init; }

    /// <summary>
    /// The paper's standardized importance, which with the paper's method equals <see cref="Importance"/>. With the default method
    /// it is 0 for a weak feature outside the first hundred.
    /// </summary>
    public double PaperScore => StatusIfDropped == FeatureStatus.BelowCutoff ? Details.PaperScore : 0;

    /// <summary>
    /// The p-value for the feature adding nothing to the others, its <see cref="StandIns"/> aside; null with the paper's
    /// method.
    /// </summary>
    public double? PValue { get; internal init; }

    /// <summary>The lowest false discovery rate at which it is selected; null with the paper's method.</summary>
    public double? QValue { get; internal init; }

    /// <summary>
    /// The features that could take its place, which need not resemble it, the likeliest first. What is found for the feature
    /// is found for at least one of them all.
    /// </summary>
    public IReadOnlyList<string> StandIns { get; internal init; } = [];

    /// <summary>The share of the <see cref="VarProOptions.Resamples"/> in which the fit's own cutoff kept it; null with none.</summary>
    public double? Frequency { get; internal init; }

    /// <summary>The names of its near copies that some resamples kept in its place, and that others dropped in its favour.</summary>
    public IReadOnlyList<string> TakesTurnsWith => Turns?.With ?? [];

    /// <summary>The share of the resamples that kept it or one of <see cref="TakesTurnsWith"/>; null with none.</summary>
    public double? JointFrequency => Turns?.Frequency ?? Frequency;

    /// <summary>Whether it passed the cutoff, or is among <see cref="VarProOptions.AlwaysKeep"/>.</summary>
    public bool Selected { get; private set; }

    /// <summary>Why it was kept or dropped, in words for people, such as "clear effect" or "needed to predict".</summary>
    public string Reason { get; private set; } = "";

    /// <summary>What it costs, as <see cref="VarProOptions.Costs"/> has it; 1 if that does not name it.</summary>
    public double Cost { get; internal init; } = 1;

    /// <summary>Selected, or what kind of feature was not.</summary>
    public FeatureStatus Status => Selected ? FeatureStatus.Selected : StatusIfDropped;

    /// <summary>Its importance for each of <see cref="VarProResult.OutputNames"/>.</summary>
    public IReadOnlyList<double> ImportanceByOutput { get; internal init; } = [];

    /// <summary>The names of the columns or slots that it stands for.</summary>
    public IReadOnlyList<string> Inputs { get; internal init; } = [];

    /// <summary>The positions of <see cref="Inputs"/> in the input vector; empty when whole columns were scored.</summary>
    public IReadOnlyList<int> Slots { get; internal init; } = [];

    /// <summary>Up to three rules that show its effect best. Features far below the usual cutoff have none.</summary>
    public IReadOnlyList<VarProRuleExample> StrongestRules => Details.Rules;

    /// <summary>
    /// Its effect against its value, output by output, for the first 24 outputs. Only the features that the fit itself selected have one:
    /// the first 1,000 divided by the number of outputs, and at least 40.
    /// </summary>
    public IReadOnlyList<VarProEffectPoint> Effect => Details.Effect;

    /// <summary>
    /// What the effect's values are of: the feature, its strongest input if it has several, or the score of its levels or words.
    /// </summary>
    public string? EffectAxis => Details.EffectAxis;

    /// <summary>
    /// For free text or a category of over 20 levels: up to twelve words or levels, as each point's category, whose rows differ most
    /// clearly from the rest. The effect is the difference in the target's mean. Only the features that the fit itself selected have any.
    /// </summary>
    public IReadOnlyList<VarProEffectPoint> TopValues { get; internal set; } = [];

    internal Turns? Turns { get; init; }

    /// <summary>What its slots add to the size of a row, which says if the kept ones need a constant slot; null if none could.</summary>
    internal double? SlotSize { get; init; }

    internal bool IsAlwaysKept { get; init; }

    /// <summary>Null unless a guess about the rows has clearly lowered its importance.</summary>
    internal Finding? Unguarded { get; init; }

    internal FeatureStatus StatusIfDropped { get; }

    internal bool IsUsable => StatusIfDropped is FeatureStatus.BelowCutoff or FeatureStatus.NeverSplit;

    /// <summary>The details of the result that it belongs to.</summary>
    internal Lazy<ResultDetails>? ResultDetails { private get; set; }

    private FeatureDetails Details => ResultDetails?.Value.Features.GetValueOrDefault(Name) ?? FeatureDetails.None;

    /// <summary>The name, the importance, and why it was kept or dropped.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Name}: {Importance:F2} ({(Selected ? "kept" : "dropped")}: {Reason})");

    internal VarProFeature With(bool selected, string reason)
    {
        var copy = (VarProFeature)MemberwiseClone();
        (copy.Selected, copy.Reason) = (selected, reason);
        return copy;
    }
}
