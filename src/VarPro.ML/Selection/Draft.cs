using VarPro.ML.Evaluation;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>The best scores so far, for a fit that runs out of time. They are worked out only then.</summary>
internal sealed class Draft(TrainingData data, FitContext untimed)
{
    private Func<Scores>? _scores;

    /// <summary>The data that the scores are of. Validation rows can set variables aside, before any scores are offered.</summary>
    public TrainingData Data { get; set; } = data;

    /// <summary>What the scores rest on, in words.</summary>
    public string Basis { get; private set; } = "each feature's own association with the target, which misses interactions";

    /// <summary>The scores must need no work that the time limit can stop.</summary>
    public void Offer(string basis, Func<Scores> scores)
    {
        Basis = basis;
        _scores = scores;
    }

    /// <summary>With no test, release's z stands for both.</summary>
    public void OfferUntested(ReleaseGain[]?[] gains, double[] shares, CrossValidation validation) =>
        Offer("the release of the trees' rules, with no test", () =>
        {
            double[] zs = Array.ConvertAll(gains, own => own?[^1].Z ?? 0);
            return Of(Priority.Fitted.Scores(gains, zs)) with { Shares = shares, Validation = validation };
        });

    public void OfferUnfinished(Scores scores) =>
        Offer("the finished importances, and lacks some of the rules and figures that go with them", () => scores);

    public Scores Scores()
    {
        BinnedTable table = Data.Guess?.Guarded ?? Data.Table;
        Scores scores = _scores?.Invoke() ?? Of(Array.ConvertAll(ConditionalTest.Marginal(table, Data.Target, untimed), Alone));
        return scores is { Validation: not null, Safe: null } ? scores.WithSafeSet(isInHaste: true) : scores;
    }

    private VariableScore Alone(double evidence) =>
        new(Probabilities.ZOf(evidence), 0, [.. Enumerable.Repeat(Probabilities.ZOf(evidence), Data.Target.Outputs)], true);

    private Scores Of(VariableScore[] scores) => new(scores, new double[scores.Length], PaperScores.None(scores.Length), Data.Target);
}
