using VarPro.ML.Evaluation;
using VarPro.ML.Results;

namespace VarPro.ML;

/// <summary>One step of a <see cref="VarProPath"/>: a feature, and how well it predicts together with those before it.</summary>
public sealed class VarProPathStep
{
    internal VarProPathStep(string feature, double value, double standardError, SkillLoss loss, bool isMeasured) =>
        (Feature, Value, StandardError, Loss, IsMeasured) = (feature, value, standardError, loss, isMeasured);

    /// <summary>The <see cref="VarProFeature.Name"/> of the feature that this step adds.</summary>
    public string Feature { get; }

    /// <summary>The path's metric on held-out rows, with this feature and those before it.</summary>
    public double Value { get; }

    /// <summary>The standard error of the difference between <see cref="Value"/> and <see cref="VarProPath.WithAll"/>.</summary>
    public double StandardError { get; }

    /// <summary>
    /// False if the figures are estimated from the measured steps on either side. The first 20 steps are always measured, unless a
    /// trainer's
    /// fits ran out.
    /// </summary>
    public bool IsMeasured { get; }

    /// <summary>How far it falls short of all the features. Cutoffs go by this.</summary>
    internal SkillLoss Loss { get; }

    /// <summary>The feature and the value.</summary>
    public override string ToString() => $"{Feature}: {(IsMeasured ? "" : "about ")}{FigureText.Value(Value, Value)}";
}
