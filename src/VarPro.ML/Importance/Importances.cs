using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>One variable's scores.</summary>
/// <param name="Importance">The number that ranks it.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="ByOutput">Its importance for each output; empty if no rule mentioned it.</param>
internal sealed record VariableScore(double Importance, double StandardError, double[] ByOutput)
{
    public static VariableScore NeverSplit { get; } = new(0, 0, []);

    public bool WasReleased => ByOutput.Length > 0;

    /// <summary>Orders equal importances.</summary>
    public double TieBreak { get; init; }

    /// <summary>Whether any large part of the rows would have found it, so that held-out rows had no say in choosing it.</summary>
    public bool IsSure { get; init; }

    /// <summary>Its part of what the rules explain; null with the paper's method.</summary>
    public double? Share { get; init; }

    /// <summary>The held-out gains of releasing it, by output and then overall; null with the paper's method.</summary>
    public ReleaseGain[]? Gains { get; init; }
}

/// <summary>How surely each variable matters.</summary>
/// <param name="ByVariable">Each variable's scores.</param>
/// <param name="Target">The target, with any external estimates in place.</param>
/// <param name="Paper">The paper's scores, if they were taken.</param>
internal sealed record Importances(VariableScore[] ByVariable, Target Target, PaperScores Paper)
{
    /// <summary>Null with the paper's method.</summary>
    public TestResults? Tests { get; init; }

    /// <summary>How to make the paper's scores, if that is left until they are asked for.</summary>
    public PaperReference? Reference { get; init; }

    /// <summary>The variables that predict in training, and fail on the user's validation rows.</summary>
    public int[] Failing { get; init; } = [];

    /// <summary>Each variable's own association with the target. It is quick, and so serves a fit that runs out of time.</summary>
    public static Importances Marginal(BinnedTable table, Target target, FitContext context)
    {
        VariableScore ScoreOf(double z) => new(z, 0, [.. Enumerable.Repeat(z, target.Outputs)]);
        VariableScore[] scores = [.. ConditionalTest.Marginal(table, target, context).Select(Probabilities.ZOf).Select(ScoreOf)];
        return new Importances(scores, target, PaperScores.None(scores.Length));
    }

    /// <summary>The variables from most to least important.</summary>
    public int[] Order()
    {
        int[] byTieBreak = Indices.Descending(Array.ConvertAll(ByVariable, score => score.TieBreak));
        int[] places = Indices.Descending(Array.ConvertAll(byTieBreak, variable => ByVariable[variable].Importance));
        return Array.ConvertAll(places, place => byTieBreak[place]);
    }

    /// <summary>Those of them whose importance exceeds a value.</summary>
    public int[] Above(double z0) => [.. Order().TakeWhile(variable => ByVariable[variable].Importance > z0)];
}
