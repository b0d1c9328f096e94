using Microsoft.ML;
using VarPro.ML.Explaining;

namespace VarPro.ML.Results;

/// <summary>The vector whose slots were scored, and the column that receives the kept ones.</summary>
internal sealed record VectorInput(string Column, string Output, int Width);

/// <summary>What cross-validation found.</summary>
/// <param name="Z0">The validated cutoff; 0 keeps every usable feature.</param>
/// <param name="Curve">The skill by number of features, from none to all.</param>
/// <param name="BentCurve">The same for the bent label, which the cutoffs go by if outliers swamp the other; else null.</param>
/// <param name="Caution">A warning that goes with the validated cutoff alone.</param>
internal sealed record ValidationSummary(double Z0, VarProSkillPoint[] Curve, VarProSkillPoint[]? BentCurve, string? Caution);

/// <summary>The parts of a result that no cutoff changes.</summary>
internal sealed record ResultSummary(
    VarProTask Task,
    VarProMethod Method,
    string Label,
    int Rows,
    long RowsRead,
    string[] OutputNames,
    Dictionary<string, string> Settings,
    string[] Warnings,
    VarProErrorPoint[] ErrorCurve,
    VectorInput? Vector,
    ValidationSummary? Validation
)
{
    /// <summary>The setting that names the vector, if the selection encoded its columns.</summary>
    public const string EncodedSetting = "encodedAs";

    public VarProInteraction[] Interactions { get; init; } = [];

    /// <summary>Null once the result has been saved and loaded, or if the fit ran out of time.</summary>
    public ExplanationModel? Explanation { get; init; }

    /// <summary>The steps of the chain before the selection, if the result was taken from one and its explainer needs them.</summary>
    public ITransformer[] EarlierSteps { get; init; } = [];

    /// <summary>A result that was loaded is saved again in the version that it came in.</summary>
    public int FormatVersion { get; init; } = ResultFile.FormatVersion;
}
