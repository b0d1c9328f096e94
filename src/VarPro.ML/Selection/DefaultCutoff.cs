using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>How many variables the default keeps.</summary>
/// <param name="Size">The number, from the front of the order.</param>
/// <param name="Needed">How many of them are clear effects or seem needed. The rest are kept because the rows cannot rule them out.</param>
/// <param name="Caution">A warning, if the rows are so few that this may be many.</param>
internal sealed record DefaultSize(int Size, int Needed, string? Caution = null);

/// <summary>The default: the clear effects, and then the fewest further variables that make dropping the rest cost nothing.</summary>
internal static class DefaultCutoff
{
    // So many standard errors show that some set predicts, or that none reaches a useful skill.
    private const double Shown = 3;
    private const double UsefulSkill = 0.27;

    // Data is called small if its skill is known no better than to within this.
    private const double Vague = 0.1;

    // A generous false discovery rate, at which any variable that goes with the target is a sign that others do too.
    private const double SignOfSignal = 0.3;

    // A model draws on the variables that hold this share of its trees' gain, and more by two standard errors of its skill.
    private const double ShareOfGain = 0.8;

    /// <param name="analysis">The importances and the folds.</param>
    /// <param name="order">The order, which starts with the clear effects.</param>
    /// <param name="evaluator">Scores the sets.</param>
    public static DefaultSize Size(Analysis analysis, FeatureOrder order, Evaluator evaluator)
    {
        CrossValidation validation = analysis.Validation!;
        (BinnedTable table, int clear, int all) = (validation.Folds.Table, analysis.Clear.Length, order.Variables.Length);
        double error = validation.Evaluator.GainOf(validation.Evaluator.All).StandardError;
        DefaultSize Keeping(int needed, int unproven) =>
            new(Math.Max(needed, unproven), needed, Shown * error > Vague && unproven > needed ? Caution(error, clear) : null);
        if (!ShowsSignal(analysis))
            return Keeping(clear, !MayPredict(validation) ? 0 : table.HasFewRows ? Math.Min(table.Rows, all) : all);

        int hinted = Math.Min(clear + Hinted(analysis, order.Variables[clear..]), EffectiveVariables(validation, error));
        SkillLoss LossOf(int size) => evaluator.LossOf(evaluator.Score(order.Sets(size)));
        int needed = LossOf(clear).SeemsReal ? SizeSearch.Fewest(clear + 1, hinted, all, size => !LossOf(size).SeemsReal) : clear;

        // Variables that show a sign of signal are dropped only on proof that they add nothing.
        int kept = LossOf(needed).IsShownNegligible ? needed : Math.Max(needed, hinted);
        return Keeping(needed, validation.MayBeLinear && !table.HasFewRows ? ForLinearModel(validation, order, kept) : kept);
    }

    /// <summary>
    /// Trees cannot gather many faint signals, so a linear model that is ahead of them must lose nothing either. Thousands of useless
    /// variables weaken it, so a set must match the best of the larger ones.
    /// </summary>
    private static int ForLinearModel(CrossValidation validation, FeatureOrder order, int least)
    {
        double LossOf(int size) => validation.Ridge.LossOf(validation.Ridge.Score(order.Sets(size))).Loss;
        int best = validation.Sizes.Where(size => size > least).Append(least).MinBy(LossOf);
        return SizeSearch.Fewest(least, least, best, size => LossOf(size) - LossOf(best) <= SkillLoss.Negligible);
    }

    /// <summary>
    /// With few rows, a skill near zero does not prove that the columns are useless. That does not hold for time series, where drift
    /// causes the wide error.
    /// </summary>
    private static bool MayPredict(CrossValidation validation) =>
        validation.Folds.Table.Units.InTime is null
        && new[] { validation.Evaluator, validation.Ridge }
            .Select(model => model.GainOf(model.All))
            .Any(gain => gain.Loss > Math.Max(0, UsefulSkill - Shown * gain.StandardError));

    /// <summary>Whether the test finds a variable, or some set of them predicts held-out rows.</summary>
    private static bool ShowsSignal(Analysis analysis)
    {
        (CrossValidation validation, Evaluator evaluator) = (analysis.Validation!, analysis.Validation!.Evaluator);
        return (analysis.Importances.Tests is { } tests && Probabilities.QValuesOf(tests.Conditional).Min() <= Probabilities.Plain)
            || validation.Sizes.Select(size => evaluator.GainOf(validation.ScoreOf(size, evaluator)))
                .Any(gain => gain.Loss > Shown * gain.StandardError);
    }

    /// <summary>How many of some variables go with the target more likely than not, if there is a sign that any does.</summary>
    private static int Hinted(Analysis analysis, int[] variables)
    {
        variables = [.. variables.Intersect(analysis.Validation!.Variables)];
        if (analysis.Importances.Tests is not { } tests)
            return variables.Length;
        double[] q = Probabilities.QValuesOf(Array.ConvertAll(variables, variable => tests.Marginal[variable]));
        return Array.Exists(q, value => value < SignOfSignal) ? q.Count(value => value < 0.5) : 0;
    }

    /// <summary>How many variables a model of them all draws on.</summary>
    private static int EffectiveVariables(CrossValidation validation, double error)
    {
        BinnedTable table = validation.Folds.Table;
        double[] gains = table.SumByVariable(SplitGains.FittedGains(validation.Runs.Select(run => run.Models[0]), table));
        double left = Math.Min(1, ShareOfGain + 2 * error) * gains.Sum();
        int ofTrees = 1 + Indices.Descending(gains).TakeWhile(variable => (left -= gains[variable]) > 0 && gains[variable] > 0).Count();

        // Trees pass over rarely filled slots, such as words, of which a linear model can use one for each row.
        return validation.Evaluator == validation.Ridge && table.HasSparseColumns ? table.Rows : Math.Min(table.Rows, ofTrees);
    }

    private static string Caution(double error, int clear) =>
        Invariant($"The data is too small to tell which features are safe to drop: the skill is known only to within about {2 * error:F2}.")
        + Invariant($" So more were kept than the {clear} with an importance above 2. For a short list, use the cutoff 2 or fdr:0.1.");
}
