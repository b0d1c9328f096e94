using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Trees;

namespace VarPro.ML.Selection;

/// <summary>What a plan starts from.</summary>
/// <param name="Options">Checked options.</param>
/// <param name="Variables">The variables, usable or not.</param>
/// <param name="Target">The target.</param>
/// <param name="GivenRules">The rules of a fitted model or of the user; null when rules are grown.</param>
/// <param name="Workers">The table and the fit.</param>
internal sealed record Problem(VarProOptions Options, InputVariable[] Variables, Target Target, RuleSet[]? GivenRules, WorkerPool Workers)
{
    /// <summary>Null if another run of the plan has made a better one.</summary>
    public required Draft? Draft { get; init; }

    /// <summary>If the table ends with the user's validation rows, the training rows alone; otherwise null.</summary>
    public TrainingData? Training { get; init; }

    /// <summary>The variables that the others are judged given.</summary>
    public int[] AlwaysKept { get; } = [.. Enumerable.Range(0, Variables.Length).Where(variable => Variables[variable].IsAlwaysKept)];

    /// <summary>Whether the fit should find out for itself which columns to try most.</summary>
    public bool IsGuided => Options is { SplitWeights: null, UseGuidance: true } && Workers.Table.OwnColumns > 1;

    /// <summary>The user's split weights, or else equal ones.</summary>
    public double[] GivenWeights() => Importance.SplitWeights.Given(Options.SplitWeights, Variables, Workers.Table);

    public Elimination Elimination() => new(Workers, Target.Observed, GivenWeights(), AlwaysKept);
}
