namespace VarPro.ML;

/// <summary>Whether a feature was selected and, if not, why.</summary>
public enum FeatureStatus
{
    /// <summary>It passed the cutoff.</summary>
    Selected,

    /// <summary>It was scored, and did not pass the cutoff.</summary>
    BelowCutoff,

    /// <summary>No rule mentioned it, so its importance is zero.</summary>
    NeverSplit,

    /// <summary>It has the same value in every row.</summary>
    Constant,

    /// <summary>It is missing in every row.</summary>
    AllMissing,

    /// <summary>
    /// It looks like a row id: nearly all its categories differ, or it holds distinct integers under a name such as "id".
    /// </summary>
    Identifier,

    /// <summary>Its first rows looked like categories and the rest like free text. Featurize it to have it scored.</summary>
    FreeText,

    /// <summary>It predicts in the training rows, and fails in <see cref="VarProOptions.ValidationData"/>.</summary>
    FailsValidation,
}
