using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>The paper's method: split weights, the external estimator for survival, and then Algorithm 1.</summary>
internal static class PaperMethod
{
    private const int SurvivalTrees = 15 * RowSplits.FullRing;

    public static Importances Measure(Problem problem)
    {
        if (problem.Options.Cutoff.IsSameAs(VarProOptions.Paper.Cutoff))
        {
            problem.Workers.Context.Warnings.Add(
                "The paper's fixed cutoff of 2 often drops features that a model needs. "
                    + "To keep those, fit with " + OptionHints.Validated + "."
            );
        }

        double[] marginal = ConditionalTest.Marginal(problem.Workers.Table, problem.Target, problem.Workers.Context);
        Importances importances = problem.IsGuided ? Guided(problem, marginal) : Unguided(problem);

        // Noise can have a high score, so that cannot make a variable sure.
        VariableScore Marked(VariableScore score, double q) => score with { IsSure = q <= Probabilities.Plain };
        return importances with { ByVariable = [.. importances.ByVariable.Zip(Probabilities.QValuesOf(marginal), Marked)] };
    }

    private static Importances Unguided(Problem problem)
    {
        double[] weights = problem.GivenWeights();
        return Algorithm1(problem, Estimated(problem, weights), weights);
    }

    /// <summary>
    /// A variable scores high only if most branches of most trees mention it, and a branch has room for few. So where there is signal
    /// the weights are focused, and further while near copies take turns and none passes. In noise that would only make findings.
    /// </summary>
    private static Importances Guided(Problem problem, double[] marginal)
    {
        (VarProOptions options, _, Target target, _, WorkerPool workers) = problem;
        double[] weights = SplitWeights.FromLassoAndTrees(target.Observed, marginal, workers);
        double[] floored = SplitWeights.WithFloor(weights);
        target = Estimated(problem, floored);
        if (options.Rules != VarProRules.Trees || Probabilities.QValuesOf(marginal).Min() > Probabilities.Plain)
            return Algorithm1(problem, target, floored);

        Importances scores = Algorithm1(problem, target, SplitWeights.Tapered(weights), isFocused: true);
        bool NonePasses() => scores.ByVariable.All(score => score.Importance <= VarProCutoff.UsualZ0);
        for (int count = SplitWeights.Focus; count > 0 && NonePasses(); count /= 2)
            scores = Algorithm1(problem, target, SplitWeights.OnlyTop(weights, count), isFocused: true);
        return scores;
    }

    private static Target Estimated(Problem problem, double[] weights) =>
        SurvivalForest.Estimate(problem.Target, problem.Options.Target, new(weights), SurvivalTrees, problem.Workers);

    private static Importances Algorithm1(Problem problem, Target target, double[] weights, bool isFocused = false)
    {
        (VarProOptions options, _, _, _, WorkerPool workers) = problem;
        RowSplits splits = workers.Splits(options.Repetitions ?? VarProOptions.PaperRepetitions, perRing: 1, RandomStream.PaperSplits);
        splits = problem.Training is { } training ? splits.DividedAt(training.Table.Rows) : splits;
        IRuleSource source = Source(problem, splits, new ColumnSampler(weights), target.PlainValues, isFocused);
        PaperScores paper = PaperImportance.Measure(source, target, options.RulesPerTree, int.MaxValue, workers);
        double[] tieBreaks = workers.Table.SumByVariable(weights);
        VariableScore ScoreOf(double[]? scores, int variable) =>
            (scores is null ? VariableScore.NeverSplit : new(scores[^1], paper.StandardError(variable), scores[..^1])) with
            {
                TieBreak = tieBreaks[variable],
            };
        return new Importances([.. paper.ByVariable.Select(ScoreOf)], target, paper);
    }

    private static IRuleSource Source(Problem problem, RowSplits splits, ColumnSampler sampler, float[][] outputs, bool isFocused)
    {
        if (problem.GivenRules is { } given)
            return new ReadyRules(splits, [.. Enumerable.Repeat(given, splits.Count)]);
        if (problem.Options.Rules == VarProRules.FastTree)
            return new ReadyRules(splits, new FastTreeRules(problem.Workers, outputs).Train(splits, _ => sampler));

        // The score grows with how many branches mention a variable, so the trees go a level deeper than a forest's.
        TreeShape shape = problem.Workers.DeepShape(sampler.EffectiveColumns / (isFocused ? 1 : 5));
        return new GrownTrees(splits, outputs, sampler, shape with { MinRowsToSplit = shape.MinRowsToSplit / 2 });
    }
}
