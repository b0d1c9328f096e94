using VarPro.ML.Data;
using VarPro.ML.Guidance;
using VarPro.ML.Importance;
using VarPro.ML.RuleSources;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using VarPro.ML.Trees;

namespace VarPro.ML.Selection;

/// <summary>
/// The paper's score beside the default's, and the rules to show in words. It is taken on the same rules if the user chose them, or
/// else on a small forest that the importances guide.
/// </summary>
internal static class PaperReference
{
    public static Scores Add(Scores scores, Problem problem, Ensemble[] ensembles, RowSplits folds)
    {
        (VarProOptions options, _, _, _, WorkerPool workers) = problem;
        double WeightOf(int variable) => Math.Pow(Math.Min(scores.ByVariable[variable].Importance, 4), 4);
        var sampler = new ColumnSampler(
            problem.IsGuided ? SplitWeights.WithFloor(workers.Table.ShareAmongColumns(WeightOf)) : problem.GivenWeights()
        );
        Target target = SurvivalTarget.WithForestEstimates(problem.Target, options.Target, sampler, 2 * RowSplits.FullRing, workers);
        IRuleSource source =
            options.Rules == VarProRules.Trees
                ? new GrownTrees(
                    workers.Splits(options.Repetitions ?? RowSplits.FullRing, RowSplits.FullRing, RandomStream.PaperSplits),
                    target.Observed,
                    sampler,
                    workers.DeepShape(sampler.EffectiveColumns / 5)
                )
                : new ReadyRules(folds, Array.ConvertAll(ensembles, ensemble => ensemble.Rules));
        PaperScores paper = PaperImportance.Measure(source, target, options.RulesPerTree, WorkerPool.MostRowsInTree, workers);
        IEnumerable<HeldOutRules> boosted = ensembles
            .Take(options.Rules == VarProRules.Trees ? 1 : 0)
            .SelectMany(ensemble => ensemble.Rules.Select(rules => new HeldOutRules(rules, folds, ensemble.Fold)));
        return scores with { Paper = paper, Examples = [.. boosted, .. paper.Examples], Target = target };
    }
}
