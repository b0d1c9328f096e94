using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>What the importance is measured from.</summary>
/// <param name="Options">Checked options.</param>
/// <param name="Variables">The variables, usable or not.</param>
/// <param name="Target">The target.</param>
/// <param name="GivenRules">The rules of a fitted model or of the user; null when rules are grown.</param>
/// <param name="Workers">The table and the fit.</param>
internal sealed record Problem(VarProOptions Options, InputVariable[] Variables, Target Target, RuleSet[]? GivenRules, WorkerPool Workers)
{
    /// <summary>If the table ends with the user's validation rows, the training rows alone; otherwise null.</summary>
    public (BinnedTable Table, Target Target)? Training { get; init; }

    /// <summary>How large a step each of the given rule sets takes.</summary>
    public double GivenRate { get; init; }

    /// <summary>The variables that the others are judged given.</summary>
    public int[] AlwaysKept { get; } = [.. Enumerable.Range(0, Variables.Length).Where(variable => Variables[variable].IsAlwaysKept)];

    /// <summary>Whether the fit should find out for itself which columns to try most.</summary>
    public bool IsGuided => Options is { SplitWeights: null, UseGuidance: true } && Workers.Table.OwnColumns > 1;

    /// <summary>The user's split weights, or else equal ones.</summary>
    public double[] GivenWeights() => SplitWeights.Given(Options.SplitWeights, Variables, Workers.Table);

    /// <summary>Grows trees in folds, on ever fewer variables. They follow a long tail of the label if that predicts better.</summary>
    public CrossValidation CrossValidate()
    {
        (BinnedTable table, FitContext context, double[] weights) = (Workers.Table, Workers.Context, GivenWeights());
        Target target = Target.HasLongTail && TailCheck.IsPredictable(table, Target, weights, context) ? Target.WithTails() : Target;
        return new CrossValidation(Folds.For(table, target, context), weights, AlwaysKept, context);
    }
}
