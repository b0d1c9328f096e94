using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>Tells a long tail that the features predict, such as large deals, from outliers, which must not decide the selection.</summary>
internal static class TailCheck
{
    private const double WorthTelling = 0.1;

    /// <summary>The problem, with the label as given beside the bent one if trees on it predict held-out rows better.</summary>
    public static Problem Apply(Problem problem)
    {
        if (!problem.Target.HasLongTail)
            return problem;
        problem.Workers.Context.BeginStage("Checking the label's tails");
        Target both = problem.Target.WithTails();
        var folds = Folds.For(problem.Target, problem.Workers, mostRepeats: 1);
        Elimination elimination = (problem with { Target = both }).Elimination();
        var predictions = new float[folds.Each.Length][][];
        problem.Workers.ForEach(predictions.Length, (index, workspace) =>
        {
            Fold fold = folds.Each[index];
            predictions[index] = elimination.Fit(fold, elimination.Variables, elimination.Trends(fold), workspace).Predictions;
        });

        ScoredSet given = new FoldScorer(folds, both, problem.Workers.Table).Score(0, predictions);
        ScoredSet bent = new FoldScorer(folds, problem.Target, problem.Workers.Table).Score(0, predictions).AsGiven!;
        return given.Skill > bent.Skill ? problem with { Target = both } : problem;
    }

    /// <summary>Whether outliers hide much of what the features predict.</summary>
    public static bool IsSwamped(CrossValidation validation) => validation.BentCurve?[^1].Skill - validation.Curve[^1].Skill > WorthTelling;

    /// <summary>Says why the skill is low, if outliers are the reason.</summary>
    public static IEnumerable<string> Warnings(CrossValidation? validation, string label)
    {
        if (validation is { BentCurve: [.., var bent], Curve: [.., var given] } && IsSwamped(validation))
        {
            yield return $"The label '{label}' has outliers that no feature predicts, and the selection looked past them. "
                + Invariant(
                    $"They lower R squared to {given.Skill:F2}, from {bent.Skill:F2} with its tails pulled in. Check its extreme values."
                );
        }
    }
}
