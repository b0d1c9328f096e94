using VarPro.ML.Evaluation;
using VarPro.ML.Explain;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Selection;

/// <summary>The default importance, step by step as docs/method.md has it.</summary>
internal static class DefaultPlan
{
    public static Scores Run(Problem problem)
    {
        // 1. Grow trees in folds, on ever fewer features.
        problem = TailCheck.Apply(problem);
        var folds = Folds.For(problem.Target, problem.Workers);
        var rules = new FoldRules(problem, folds);
        var validation = new CrossValidation(problem.Elimination(), folds, problem.Target, problem.Workers, rules.GivenRankings());

        // 2. Release their rules on the held-out rows.
        Ensemble[] ensembles = rules.Of(validation);
        (ReleaseGain[]?[] gains, double[] shares, int[] failing) = rules.Release(ensembles);
        problem.Draft?.OfferUntested(gains, shares, validation);

        // 3. Test each feature given the others.
        SearchHints hints = Hints(problem, validation, gains);
        (BinnedTable table, Target target) = problem.Training?.Like(problem.Target) ?? (problem.Workers.Table, problem.Target);
        TestResults tests = ConditionalTest.Run(table, target, hints, problem.Workers.Context);

        // 4. Join the two.
        gains = WithoutCopiesOfKept(gains, tests);
        double[] testZs = Priority.Fitted.TestZs(tests, problem.IsGuided);
        gains = rules.WithOwnTrees(gains, Overlooked(gains, testZs, tests));
        VariableScore[] byVariable = Priority.Fitted.Scores(gains, testZs);
        if (table.HasFewRows && Priority.Fitted.Trust(tests, problem.IsGuided) > 1)
        {
            var lasso = LassoGuide.Fit(target.Observed, tests.Marginal, table, problem.Workers.Context);
            testZs = Priority.Fitted.WithLasso(testZs, tests, table.SumByVariable(lasso.Coefficients));
            VariableScore[] vouched = Priority.Fitted.Scores(gains, testZs);
            byVariable = [.. vouched.Zip(byVariable, (score, before) => score with { BeforeLasso = before.Importance })];
        }
        var scores = new Scores(byVariable, tests.Conditional, PaperScores.None(gains.Length), problem.Target)
        {
            Gains = gains,
            Shares = shares,
            Tests = tests,
            Failing = failing,
            Validation = validation,
        };
        problem.Draft?.OfferUnfinished(scores);
        return WithReference(scores, problem, new ReadyRules(folds.Splits, Array.ConvertAll(ensembles, ensemble => ensemble.Rules)));
    }

    /// <summary>The paper's score is taken on the same rules if the user chose them. Else it waits, for a forest that we guide.</summary>
    private static Scores WithReference(Scores scores, Problem problem, ReadyRules rules)
    {
        (VarProOptions options, _, _, _, WorkerPool workers) = problem;
        double WeightOf(int variable) => Math.Pow(Math.Min(scores.ByVariable[variable].Importance, 4), 4);
        double[] weights = problem.IsGuided ? SplitWeights.WithFloor(workers.Table.ShareAmongColumns(WeightOf)) : problem.GivenWeights();
        var reference = new PaperReference(weights, options.Target, options.Repetitions ?? RowSplits.FullRing, options.RulesPerTree);
        if (options.Rules == VarProRules.Trees)
            return scores with { Reference = reference };
        (PaperScores paper, Target target) = reference.Measure(problem.Target, workers, rules);
        return scores with { Paper = paper, Target = target };
    }

    /// <summary>With rules that the user chose, only the variables whose release changes something are tested.</summary>
    private static SearchHints Hints(Problem problem, CrossValidation validation, ReleaseGain[]?[] gains)
    {
        bool IsTested(int variable) => problem.Options.Rules == VarProRules.Trees || gains[variable]?[^1].StandardError > 0;
        int[] candidates = Array.FindAll(validation.Elimination.Variables, IsTested);
        IEnumerable<BoostedTrees> models = validation.Paths.SelectMany(path => FoldRules.ModelsOf(path, validation.BestStep));
        return new SearchHints([.. candidates], PathSummary.Pairs(models, ModelSearch.Shortlist))
        {
            Fixed = [.. problem.AlwaysKept.Intersect(candidates)],
        };
    }

    /// <summary>Trees cannot tell a variable that is always kept from its copy, so the copy gains no more than the test shows.</summary>
    private static ReleaseGain[]?[] WithoutCopiesOfKept(ReleaseGain[]?[] gains, TestResults tests)
    {
        ReleaseGain[]?[] capped = [.. gains];
        foreach (int copy in tests.CopiesOfFixed.Where(copy => gains[copy] is not null))
            capped[copy] = Array.ConvertAll(gains[copy]!, own => own with { Gain = Math.Min(own.Gain, 2 * tests.Conditional[copy]) });
        return capped;
    }

    /// <summary>The variables that the test is sure of, and that would not pass.</summary>
    private static int[] Overlooked(ReleaseGain[]?[] gains, double[] testZs, TestResults tests)
    {
        double[] q = Probabilities.QValuesOf(tests.Conditional);
        bool Fails(int variable) =>
            gains[variable] is not { } own || Priority.Fitted.Importance(own[^1], testZs[variable]) <= VarProCutoff.UsualZ0;
        return Array.FindAll(Indices.Upto(q.Length), variable => q[variable] <= Probabilities.Plain && Fails(variable));
    }
}
