using VarPro.ML.Data;
using VarPro.ML.Importance;
using VarPro.ML.Inference;
using VarPro.ML.Running;
using VarPro.ML.Targets;

namespace VarPro.ML.Selection;

/// <summary>The best scores so far, for a fit that runs out of time. They are worked out only then.</summary>
internal sealed class Draft(BinnedTable table, Target target, FitContext untimed)
{
    private Func<Scores>? _scores;

    /// <summary>What the scores rest on, in words.</summary>
    public string Basis { get; private set; } = "each feature's own association with the target, which misses interactions";

    /// <param name="basis">What the scores rest on.</param>
    /// <param name="scores">It must do no work that the time limit can stop.</param>
    public void Offer(string basis, Func<Scores> scores)
    {
        Basis = basis;
        _scores = scores;
    }

    public Scores Scores() =>
        _scores?.Invoke() ?? Of(Array.ConvertAll(ConditionalTest.Marginal(table, target, untimed), evidence => Math.Sqrt(2 * evidence)));

    /// <summary>Scores that are only an importance.</summary>
    public Scores Of(double[] importances) =>
        new(
            Array.ConvertAll(importances, importance => new VariableScore(
                importance,
                0,
                [.. Enumerable.Repeat(importance, target.Outputs)],
                true
            )),
            importances,
            PaperScores.None(importances.Length),
            [],
            target
        );
}
