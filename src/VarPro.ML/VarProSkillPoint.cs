namespace VarPro.ML;

/// <summary>The cross-validated skill of a model on some number of top features. Each fold ranked them on its own training rows.</summary>
public sealed class VarProSkillPoint
{
    internal VarProSkillPoint(int featureCount, double skill, double standardError)
    {
        FeatureCount = featureCount;
        Skill = skill;
        StandardError = standardError;
    }

    /// <summary>How many features the model had, from 0.</summary>
    public int FeatureCount { get; }

    /// <summary>
    /// 0 for guessing and 1 for perfect: R² for numbers, 2 AUC - 1 for classes, and twice the concordance less 1 for survival.
    /// </summary>
    public double Skill { get; }

    /// <summary>The standard error of the difference between <see cref="Skill"/> and the skill with all features.</summary>
    public double StandardError { get; }
}
