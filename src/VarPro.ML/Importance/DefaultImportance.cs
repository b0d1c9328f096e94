using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>The default importance, step by step as docs/method.md has it.</summary>
internal static class DefaultImportance
{
    /// <param name="problem">The problem.</param>
    /// <param name="validation">Its trees, grown in folds.</param>
    public static Importances Measure(Problem problem, CrossValidation validation)
    {
        problem = problem with { Target = validation.Folds.Target };

        // Release each fold's rules on the rows that it held out.
        var rules = new FoldRules(problem, validation);
        Ensemble[] ensembles = rules.Ensembles();
        (ReleaseGain[]?[] gains, double[] shares, int[] failing) = rules.Release(ensembles);

        // Test each variable given the others.
        (BinnedTable table, Target target) = problem.Training ?? (problem.Workers.Table, problem.Target);
        target = target.Like(problem.Target);
        TestResults tests = ConditionalTest.Run(table, target, Hints(problem, validation, gains), problem.Workers.Context);

        // Join the two.
        ImportanceFormula formula = ImportanceFormula.Fitted;
        gains = WithoutCopiesOfKept(gains, tests);
        double[] testZs = formula.TestZs(tests, problem.IsGuided);
        gains = rules.WithOwnTrees(gains, Overlooked(gains, testZs, tests));
        VariableScore[] scores = formula.Scores(gains, testZs);

        // A sure variable is beyond the luckiest of so many. A lasso's choice changes with the rows, so it makes none sure.
        double beyondLuck = Math.Max(VarProCutoff.SureZ0, Math.Sqrt(2 * Math.Log(scores.Length)));
        bool[] isSure = Array.ConvertAll(scores, score => score.Importance > beyondLuck);
        if (table.HasFewRows && formula.Trust(tests, problem.IsGuided) > 1)
        {
            var lasso = LassoGuide.Fit(target.Observed, tests.Marginal, table, problem.Workers.Context);
            scores = formula.Scores(gains, formula.WithLasso(testZs, tests, table.SumByVariable(lasso.Coefficients)));
        }
        VariableScore Whole(VariableScore score, int variable) =>
            score with { TieBreak = tests.Conditional[variable], IsSure = isSure[variable], Share = shares[variable] };
        var importances = new Importances([.. scores.Select(Whole)], problem.Target, PaperScores.None(scores.Length))
        {
            Tests = tests,
            Failing = failing,
        };
        RuleSet[][] released = Array.ConvertAll(ensembles, ensemble => ensemble.Rules);
        return WithReference(importances, problem, new ReadyRules(validation.Folds.Splits, released));
    }

    /// <summary>The paper's score is taken on the same rules if the user chose them. Else it waits, for a forest that we guide.</summary>
    private static Importances WithReference(Importances scores, Problem problem, ReadyRules rules)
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
        int[] candidates = Array.FindAll(validation.Variables, IsTested);
        IEnumerable<BoostedTrees> models = validation.Runs.SelectMany(run => FoldRules.ModelsOf(run, validation.BestStep));
        return new SearchHints([.. candidates], SplitGains.Pairs(models, ModelSearch.Shortlist))
        {
            Fixed = [.. problem.AlwaysKept.Intersect(candidates)],
        };
    }

    /// <summary>Trees cannot tell a variable that is always kept from its copy, so the copy gains no more than the test shows.</summary>
    private static ReleaseGain[]?[] WithoutCopiesOfKept(ReleaseGain[]?[] gains, TestResults tests)
    {
        ReleaseGain[]?[] capped = [.. gains];
        foreach (int copy in tests.CopiesOfFixed.Where(copy => gains[copy] is not null))
            capped[copy] = Array.ConvertAll(gains[copy]!, gain => gain with { Gain = Math.Min(gain.Gain, 2 * tests.Conditional[copy]) });
        return capped;
    }

    /// <summary>The variables that the test is sure of, and that would not pass.</summary>
    private static int[] Overlooked(ReleaseGain[]?[] gains, double[] testZs, TestResults tests)
    {
        double[] q = Probabilities.QValuesOf(tests.Conditional);
        bool Fails(int variable) =>
            gains[variable] is not { } released
                || ImportanceFormula.Fitted.Importance(released[^1], testZs[variable]) <= VarProCutoff.UsualZ0;
        return Array.FindAll(Indices.Upto(q.Length), variable => q[variable] <= Probabilities.Plain && Fails(variable));
    }
}
