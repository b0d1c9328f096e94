using VarPro.ML.Evaluation;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Results;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>Where two readings of the rows disagree.</summary>
/// <param name="Findings">By variable, what it has if new rows are like these, where the guess clearly lowers that.</param>
/// <param name="AtStake">The variables that the disagreement is about, whatever the cutoff; none if it is within noise.</param>
/// <param name="Warning">Both skills, and the option for each reading.</param>
internal sealed record TwoReadings(Dictionary<int, Finding> Findings, int[] AtStake, Message Warning);

/// <summary>
/// A guess that some rows belong together leaves two readings: new rows are like these, or come from a new group or time. The importances
/// go by the second, so that no finding rests on it. The path goes by the first, so that the default drops nothing that such rows need.
/// </summary>
/// <param name="Guess">The guess.</param>
/// <param name="Ungrouped">The table with every row on its own.</param>
/// <param name="Grouped">The table with the guessed units.</param>
internal sealed record GuessedRows(RowGuess Guess, BinnedTable Ungrouped, BinnedTable Grouped)
{
    /// <summary>The table that the path is measured on. A copy of a row among the held-out ones would only flatter it.</summary>
    public BinnedTable Measured => Guess.Repeats > 0 ? Grouped : Ungrouped;

    /// <summary>Each suspect variable takes its importance and its test from the grouped table.</summary>
    public Analysis Join(Analysis grouped, Analysis ungrouped)
    {
        Analysis measured = Measured == Grouped ? grouped : ungrouped;
        (Importances free, Importances guarded, Importances stated) = (ungrouped.Importances, grouped.Importances, measured.Importances);
        T[] Mixed<T>(T[] ofFree, T[] ofGuarded) => [.. ofFree.Select((value, at) => Guess.IsSuspect[at] ? ofGuarded[at] : value)];
        bool IsClear(Substitute each) => !Guess.IsSuspect[each.Replaced] && !Guess.IsSuspect[each.Variable];
        TestResults? tests = (free.Tests, guarded.Tests) is ({ } first, { } second)
            ? new TestResults(
                Mixed(first.Conditional, second.Conditional),
                Mixed(first.Marginal, second.Marginal),
                [.. first.Substitutes.Where(IsClear).Concat(second.Substitutes.Where(each => !IsClear(each))).OrderBy(each => each.Loss)]
            )
            : null;
        VariableScore AsStated(VariableScore score, VariableScore other) => score with { Share = other.Share, IsSure = other.IsSure };
        Importances joined = stated with
        {
            ByVariable = [.. Mixed(free.ByVariable, guarded.ByVariable).Zip(stated.ByVariable, AsStated)],
            Paper = stated.Paper with { ByVariable = Mixed(free.Paper.ByVariable, guarded.Paper.ByVariable) },
            Tests = tests,
        };

        Dictionary<int, Finding> findings = Lowered(free, joined);
        Message warning = Warning(SkillOf(ungrouped.Validation!), SkillOf(grouped.Validation!));
        return measured with { Importances = joined, Readings = new TwoReadings(findings, AtStake(ungrouped, grouped, findings), warning) };
    }

    private static double SkillOf(CrossValidation validation) => validation.SkillAt(validation.Sizes[0]).Skill;

    private static bool IsBeyondNoise(double difference, double error, double otherError) =>
        difference - 2 * Math.Sqrt(error * error + otherError * otherError) > SkillLoss.Negligible;

    private static Dictionary<int, Finding> Lowered(Importances free, Importances joined)
    {
        double[]? q = free.Tests?.QValues(Indices.Upto(free.ByVariable.Length));
        bool IsLowered(VariableScore before, VariableScore after) =>
            IsBeyondNoise(before.Importance - after.Importance, before.StandardError, after.StandardError);
        return free.Above(VarProCutoff.UsualZ0)
            .Where(variable => IsLowered(free.ByVariable[variable], joined.ByVariable[variable]))
            .ToDictionary(variable => variable, variable => new Finding(free.ByVariable[variable].Importance, q?[variable]));
    }

    /// <summary>The readings disagree if their skills do, or if the leading variable of one falls in the other.</summary>
    private int[] AtStake(Analysis ungrouped, Analysis grouped, Dictionary<int, Finding> lowered)
    {
        (Evaluator first, Evaluator second) = (ungrouped.Validation!.Evaluator, grouped.Validation!.Evaluator);
        (SkillLoss one, SkillLoss other) = (first.GainOf(first.All), second.GainOf(second.All));
        int[] order = ungrouped.Importances.Order();
        bool leaderFalls = lowered.ContainsKey(order[0]) && order[0] != grouped.Importances.Order()[0];
        if (!leaderFalls && !IsBeyondNoise(Math.Abs(one.Loss - other.Loss), one.StandardError, other.StandardError))
            return [];
        int[] suspects = Array.FindAll(order, variable => Guess.IsSuspect[variable]);
        double FallOf(int variable) =>
            ungrouped.Importances.ByVariable[variable].Importance - grouped.Importances.ByVariable[variable].Importance;
        return Array.FindAll(suspects, lowered.ContainsKey) is [_, ..] moved ? moved : [.. suspects.OrderByDescending(FallOf).Take(1)];
    }

    private Message Warning(double ungrouped, double grouped) =>
        (
            Guess.Repeats > 0
                ? Invariant($"{Guess.Repeats} of {Ungrouped.Rows} rows repeat the features of another, more than chance explains. ")
                : "Neighbouring rows resemble each other. "
        )
        + Invariant(
            $"All features give a skill of {ungrouped:F2} on new rows like these, and {grouped:F2} on rows from a new group or time. "
        )
        + (Guess.Repeats > 0
            ? "The selection assumes the second. "
            : "The default keeps what the first needs, and the importances assume the second. ")
        + "For the first, " + OptionHints.IndependentRows + ". "
        + "For the second, find the group's column and name it as " + OptionHints.RowGroup
        + ", or the time's and name it as " + OptionHints.Order + ".";
}
