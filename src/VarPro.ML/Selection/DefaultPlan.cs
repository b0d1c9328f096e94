using VarPro.ML.Importance;
using VarPro.ML.Inference;
using VarPro.ML.Running;
using VarPro.ML.Trees;
using VarPro.ML.Validation;

namespace VarPro.ML.Selection;

/// <summary>The default method, step by step as docs/method.md has it.</summary>
internal static class DefaultPlan
{
    public static Scores Run(Problem problem)
    {
        // 1. Grow trees in folds, on ever fewer features.
        problem = TailCheck.Apply(problem);
        var validator = new Validator(problem);
        var rules = new FoldRules(problem, validator.Folds);
        ValidatedPaths validated = validator.Run(rules.GivenRankings());

        // 2. Release their rules on the held-out rows.
        Ensemble[] ensembles = rules.Of(validated);
        (ReleaseGain[]?[] gains, double[] shares) = rules.Release(ensembles);
        problem.Draft.OfferUntested(gains, shares, draft => validator.WithZ0(draft, validated, []));

        // 3. Test each feature given the others.
        SearchHints hints = Hints(problem, validator.Elimination.Variables, validated, gains);
        TestResults tests = ConditionalTest.Run(problem.Workers.Table, problem.Target, hints, problem.Workers.Context);

        // 4. Join the two.
        gains = WithoutCopiesOfKept(gains, tests);
        double[] testZs = Priority.Fitted.TestZs(tests, problem.IsGuided);
        gains = rules.WithOwnTrees(gains, Overlooked(gains, testZs, tests));
        VariableScore[] byVariable = Priority.Fitted.Scores(gains, testZs);
        var scores = new Scores(byVariable, tests.Conditional, PaperScores.None(gains.Length), [], problem.Target)
        {
            Gains = gains,
            Shares = shares,
            Tests = tests,
        };
        problem.Draft.OfferUnfinished(() => validator.WithZ0(scores, validated, []));

        // 5. Find how many to keep, and which predict best.
        scores = validator.WithZ0(scores, validated);
        scores = validator.WithOrder(scores, Priority.Fitted.OwnImportances(gains, tests));
        return PaperReference.Add(scores, problem, ensembles, validator.Folds.Splits);
    }

    /// <summary>With rules that the user chose, only the variables whose release changes something are tested.</summary>
    private static SearchHints Hints(Problem problem, int[] variables, ValidatedPaths validated, ReleaseGain[]?[] gains)
    {
        bool IsTested(int variable) => problem.Options.Rules == VarProRules.Trees || gains[variable]?[^1].StandardError > 0;
        int[] candidates = Array.FindAll(variables, IsTested);
        IEnumerable<BoostedTrees> models = validated.Paths.SelectMany(path => FoldRules.ModelsOf(path, validated.BestStep));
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
