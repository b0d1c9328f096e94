using VarPro.ML.Data;
using VarPro.ML.Guidance;
using VarPro.ML.Importance;
using VarPro.ML.Inference;
using VarPro.ML.Rules;
using VarPro.ML.RuleSources;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using VarPro.ML.Trees;
using VarPro.ML.Validation;

namespace VarPro.ML.Selection;

/// <summary>The default method: validate nested sets, release the rules on held-out rows, test, and combine the three.</summary>
internal static class DefaultPlan
{
    private const int SurvivalTrees = 2 * RowSplits.FullRing;
    private const int HintedVariables = 64;
    private const int ExampleModels = 3;

    public static Scores Run(FitInputs inputs)
    {
        (VarProOptions options, _, Target target, RuleSet[]? given, WorkerPool workers) = inputs;
        BinnedTable table = workers.Table;
        var validator = new Validator(inputs);
        RowSplits splits = validator.Folds.Splits;
        (float[][] outputs, WorkerPool releasers) = ForRelease(target, workers);
        ReleasedModel[] Release(IEnumerable<Ensemble> ensembles) => BoostedRelease.Fit([.. ensembles], splits, outputs, releasers);

        // Given rules rank the variables in each fold. Otherwise the folds' own trees do, and are or guide the rules.
        ReleasedModel[]? models = given is null
            ? null
            : Release(Enumerable.Range(0, splits.Count).Select(fold => new Ensemble(fold, given, options.Rules.Given!.LearningRate)));
        ValidatedPaths validated = validator.Run(models?.Select(model => model.RelianceByVariable(table.Variables)).ToArray());
        inputs.Draft.Offer("how much boosted trees lean on each feature, with no test", () =>
            validator.WithZ0(inputs.Draft.Of(DefaultScore.RelianceScores(validated.Reliance)), validated, [])
        );
        int[] steps = inputs.IsGuided ? [.. new[] { Math.Max(0, validated.BestStep - 1), validated.BestStep / 2, 0 }.Distinct()] : [0];
        models ??= Release(
            options.Rules == VarProRules.FastTree ? FastTreeEnsembles(inputs, validated, splits) : OwnEnsembles(validated, steps)
        );
        ReleaseGain[]?[] gains = ReleaseGains.Measure(models, splits, outputs, releasers);

        bool isBoundByRules = options.Rules != VarProRules.Trees;
        double[] moves = Array.ConvertAll(gains, own => own?[^1].Move ?? 0);
        int[] candidates = Array.FindAll(validator.Elimination.Variables, variable => !isBoundByRules || moves[variable] > 0);
        var hints = new SearchHints(
            [.. candidates],
            [
                .. Indices
                    .Top(Array.ConvertAll(gains, own => own?[^1].Gain ?? 0), HintedVariables)
                    .SelectMany(variable => table.ColumnsOf(variable).Take(4)),
            ],
            PathSummary.Pairs(validated.Paths.SelectMany(path => steps.Select(step => path.Models[step])))
        )
        {
            Fixed = [.. inputs.AlwaysKept.Intersect(candidates)],
        };
        TestResults tests = ConditionalTest.Run(table, target, hints, workers.Context);

        double[] places = PathSummary.MeanLogPlace(validated.Paths, table.Variables);
        double[] reliance = isBoundByRules ? moves : validated.Reliance;
        VariableScore[] byVariable = DefaultScore.Of(
            new Evidence(candidates, gains, places, reliance, tests, validated.SkillZ, isBoundByRules),
            target.Outputs
        );

        var scores = new Scores(byVariable, Array.ConvertAll(places, place => -place), PaperScores.None(table.Variables), [], target)
        {
            Tests = tests,
        };
        inputs.Draft.Offer("the finished importances, and lacks some of the rules and figures that go with them", () =>
            validator.WithZ0(scores, validated, [])
        );

        (target, PaperScores paper) = PaperScoresOf(inputs, byVariable, isBoundByRules ? models : null, splits);
        IEnumerable<HeldOutRules> examples = models
            .Take(ExampleModels)
            .SelectMany(model => model.Rounds.Select(round => new HeldOutRules(round.Rules, splits, model.Split)));
        return validator.Complete(
            scores with
            {
                Paper = paper,
                Examples = [.. examples, .. isBoundByRules ? [] : paper.Examples],
                Target = target,
            },
            validated,
            isRankingFixed: given is not null
        );
    }

    private static (float[][] Outputs, WorkerPool Workers) ForRelease(Target target, WorkerPool workers)
    {
        if (target.Survival is not { } times)
            return (target.Observed, workers);
        (float[][] rates, float[] weights) = SurvivalTarget.PerExposure(target, times);
        return (rates, new WorkerPool(workers.Table.WithWeights(weights), workers.Context));
    }

    private static IEnumerable<Ensemble> OwnEnsembles(ValidatedPaths validated, int[] steps) =>
        validated.Paths.SelectMany(
            (path, fold) => steps.Select(step => new Ensemble(fold, path.Models[step].Trees, Boosting.LearningRate))
        );

    /// <summary>Each fold's FastTree is given the columns that the same fold's own trees favour.</summary>
    private static IEnumerable<Ensemble> FastTreeEnsembles(FitInputs inputs, ValidatedPaths validated, RowSplits splits)
    {
        ColumnSampler SamplerOf(int fold) =>
            new(
                inputs.IsGuided
                    ? SplitWeights.WithFloor(
                        Array.ConvertAll(PathSummary.FittedGains(validated.Paths[fold].Models, inputs.Workers.Table), Math.Sqrt)
                    )
                    : inputs.GivenWeights()
            );
        return new FastTreeRules(inputs.Workers, inputs.Target.Observed)
            .Train(splits, SamplerOf)
            .Select((sets, fold) => new Ensemble(fold, sets, Boosting.LearningRate));
    }

    /// <summary>
    /// The paper's score, for reference: on the same rules if the user chose them, or else on a small forest guided by the
    /// importances.
    /// </summary>
    private static (Target, PaperScores) PaperScoresOf(FitInputs inputs, VariableScore[] scores, ReleasedModel[]? models, RowSplits folds)
    {
        (VarProOptions options, _, Target target, _, WorkerPool workers) = inputs;
        var sampler = new ColumnSampler(
            inputs.IsGuided
                ? SplitWeights.WithFloor(workers.Table.ShareAmongColumns(variable => Math.Pow(Math.Min(scores[variable].Importance, 4), 4)))
                : inputs.GivenWeights()
        );
        target = SurvivalTarget.WithForestEstimates(target, options.Target, sampler, SurvivalTrees, workers);
        IRuleSource source = models is not null
            ? new ReadyRules(folds, Array.ConvertAll(models, model => Array.ConvertAll(model.Rounds, round => round.Rules)))
            : new GrownTrees(
                workers.Splits(options.Repetitions ?? RowSplits.FullRing, RowSplits.FullRing, RandomStream.PaperSplits),
                target.Observed,
                sampler,
                workers.DeepShape(sampler.EffectiveColumns / 5)
            );
        return (target, PaperImportance.Measure(source, target, options.RulesPerTree, WorkerPool.MostRowsInTree, workers));
    }
}
