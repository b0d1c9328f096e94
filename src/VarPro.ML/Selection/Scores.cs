using VarPro.ML.Evaluation;
using VarPro.ML.Explain;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Selection;

/// <summary>One variable's scores.</summary>
/// <param name="Importance">The number that ranks it.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="ByOutput">Its importance for each output.</param>
/// <param name="WasReleased">Whether any rule mentioned it.</param>
internal sealed record VariableScore(double Importance, double StandardError, double[] ByOutput, bool WasReleased)
{
    public static VariableScore NeverSplit { get; } = new(0, 0, [], false);

    /// <summary>Its importance without what a lasso added. The lasso's choice changes with the rows, so it makes nothing sure.</summary>
    public double? BeforeLasso { get; init; }
}

/// <summary>What a plan hands back.</summary>
/// <param name="ByVariable">Each variable's scores.</param>
/// <param name="TieBreaks">By variable, what orders equal importances.</param>
/// <param name="Paper">The paper's scores.</param>
/// <param name="Target">The target, with any external estimates in place.</param>
internal sealed record Scores(VariableScore[] ByVariable, double[] TieBreaks, PaperScores Paper, Target Target)
{
    /// <summary>By variable, its part of what the rules explain; null if the plan does not measure it.</summary>
    public double[]? Shares { get; init; }

    /// <summary>By variable, the held-out gains of release; null if the plan does not measure them.</summary>
    public ReleaseGain[]?[]? Gains { get; init; }

    /// <summary>Null if the plan makes no test.</summary>
    public TestResults? Tests { get; init; }

    /// <summary>Null if the fit was not cross-validated.</summary>
    public CrossValidation? Validation { get; init; }

    /// <summary>Null with no validation.</summary>
    public SafeSet? Safe { get; init; }

    /// <summary>The variables in the order of prediction; null if the plan made none.</summary>
    public int[]? EliminationOrder { get; init; }

    /// <summary>How to make the paper's scores, if that is left until they are asked for.</summary>
    public PaperReference? Reference { get; init; }

    /// <summary>Null unless the rows were read in two ways.</summary>
    public OtherReading? Other { get; init; }

    /// <summary>The variables that predict in training, and fail on the user's validation rows.</summary>
    public int[] Failing { get; init; } = [];

    /// <summary>The target and the table that the paper's example rules belong to, if those hold validation rows too.</summary>
    public (Target Target, WorkerPool Workers)? ReleasedOn { get; init; }

    /// <summary>Null unless the user's trainer or metric has judged a set.</summary>
    public Verdict? Verdict { get; init; }

    /// <summary>By variable, its importance. One that is always kept outranks all others.</summary>
    public double[] Standing()
    {
        double[] importances = Array.ConvertAll(ByVariable, score => score.Importance);
        Array.ForEach(Validation?.Elimination.AlwaysKept ?? [], variable => importances[variable] = double.MaxValue);
        return importances;
    }

    /// <summary>What any large part of the rows would have found. The paper's score cannot say, as noise can score high.</summary>
    public HashSet<int> Sure()
    {
        double[] importances = Standing();
        double least = Tests is null ? float.MaxValue : VarProCutoff.SureZ0;
        bool IsSure(int variable) => (ByVariable[variable].BeforeLasso ?? importances[variable]) > least;
        return [.. Indices.Upto(importances.Length).Where(IsSure), .. Validation?.Elimination.AlwaysKept ?? []];
    }

    public SetCost CostOf(int[] variables) => Validation!.Meter.Measure(variables, Sure());

    /// <summary>The order of prediction becomes the one that the judge preferred.</summary>
    public Scores With(Verdict? verdict) => this with { Verdict = verdict, EliminationOrder = verdict?.Set.Order ?? EliminationOrder };

    public Scores WithSafeSet(bool isInHaste = false) => this with { Safe = SafeSet.Of(this, isInHaste) };
}
