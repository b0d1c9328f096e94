using VarPro.ML.Importance;
using VarPro.ML.Inference;
using VarPro.ML.Results;
using VarPro.ML.Targets;

namespace VarPro.ML.Selection;

/// <summary>One variable's scores.</summary>
/// <param name="Importance">The number that ranks it.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="ByOutput">Its importance for each output.</param>
/// <param name="WasReleased">Whether any rule mentioned it.</param>
internal sealed record VariableScore(double Importance, double StandardError, double[] ByOutput, bool WasReleased)
{
    public static VariableScore NeverSplit { get; } = new(0, 0, [], false);
}

/// <summary>What a plan hands back.</summary>
/// <param name="ByVariable">Each variable's scores.</param>
/// <param name="TieBreaks">By variable, what orders equal importances.</param>
/// <param name="Paper">The paper's scores.</param>
/// <param name="Examples">Rules to show in words.</param>
/// <param name="Target">The target, with any external estimates in place.</param>
internal sealed record Scores(VariableScore[] ByVariable, double[] TieBreaks, PaperScores Paper, List<HeldOutRules> Examples, Target Target)
{
    /// <summary>By variable, its part of what the rules explain; null if the plan does not measure it.</summary>
    public double[]? Shares { get; init; }

    /// <summary>By variable, the held-out gains of release; null if the plan does not measure them.</summary>
    public ReleaseGain[]?[]? Gains { get; init; }

    /// <summary>Null if the plan makes no test.</summary>
    public TestResults? Tests { get; init; }

    /// <summary>Null if the fit was not cross-validated.</summary>
    public ValidationSummary? Validation { get; init; }

    /// <summary>The variables in the order of prediction; null if the plan made none.</summary>
    public int[]? EliminationOrder { get; init; }
}
