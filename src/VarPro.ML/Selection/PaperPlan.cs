using VarPro.ML.Data;
using VarPro.ML.Guidance;
using VarPro.ML.Importance;
using VarPro.ML.RuleSources;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using VarPro.ML.Trees;

namespace VarPro.ML.Selection;

/// <summary>The paper's method: split weights, the external estimator for survival, and then Algorithm 1.</summary>
internal static class PaperPlan
{
    private const int SurvivalTrees = 15 * RowSplits.FullRing;

    public static Scores Run(FitInputs inputs)
    {
        (VarProOptions options, _, Target target, _, WorkerPool workers) = inputs;
        double[] weights = inputs.IsGuided ? SplitWeights.FromLassoAndTrees(target.Observed, workers) : inputs.GivenWeights();
        var sampler = new ColumnSampler(weights);
        target = SurvivalTarget.WithForestEstimates(target, options.Target, sampler, SurvivalTrees, workers);

        RowSplits splits = workers.Splits(options.Repetitions ?? VarProOptions.PaperRepetitions, perRing: 1, RandomStream.PaperSplits);
        double[] tieBreaks = workers.Table.SumByVariable(weights);
        Scores result = ScoresOf(
            PaperImportance.Measure(
                Source(inputs, splits, sampler, target.PlainValues),
                target,
                options.RulesPerTree,
                int.MaxValue,
                workers,
                soFar => inputs.Draft.Offer("the repetitions that were finished", () => ScoresOf(soFar(), tieBreaks, target))
            ),
            tieBreaks,
            target
        );
        if (options.Cutoff.Needs is not (CutoffNeeds.SkillCurve or CutoffNeeds.EliminationOrder))
            return result;
        var validator = new Validator(inputs);
        return validator.Complete(result, validator.Run(), isRankingFixed: false);
    }

    private static Scores ScoresOf(PaperScores paper, double[] tieBreaks, Target target) =>
        new(
            [
                .. paper.ByVariable.Select(
                    (own, variable) =>
                        own is null
                            ? new VariableScore(0, 0, [], false)
                            : new VariableScore(own[^1], paper.StandardError(variable), own[..^1], true)
                ),
            ],
            tieBreaks,
            paper,
            paper.Examples,
            target
        );

    private static IRuleSource Source(FitInputs inputs, RowSplits splits, ColumnSampler sampler, float[][] outputs)
    {
        if (inputs.GivenRules is { } given)
            return new ReadyRules(splits, [.. Enumerable.Repeat(given, splits.Count)]);
        if (inputs.Options.Rules == VarProRules.FastTree)
            return new ReadyRules(splits, new FastTreeRules(inputs.Workers, outputs).Train(splits, _ => sampler));

        // The score grows with how many branches mention a variable, so the trees go a level deeper than a forest's.
        TreeShape shape = inputs.Workers.DeepShape(sampler.EffectiveColumns / 5);
        return new GrownTrees(splits, outputs, sampler, shape with { MinRowsToSplit = shape.MinRowsToSplit / 2 });
    }
}
