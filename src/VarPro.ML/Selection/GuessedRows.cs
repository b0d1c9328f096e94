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
internal sealed record OtherReading(Dictionary<int, Finding> Findings, int[] AtStake, Message Warning);

/// <summary>
/// A guess that some rows belong together leaves two readings: new rows are like these, or come from a new group or time. The plan runs
/// on both. Findings go by the guarded one, and the validated cutoff keeps what either needs.
/// </summary>
/// <param name="Guess">The guess.</param>
/// <param name="Alike">The table with every row on its own.</param>
/// <param name="Guarded">The table with the guessed units.</param>
internal sealed record GuessedRows(RowGuess Guess, BinnedTable Alike, BinnedTable Guarded)
{
    /// <summary>The table whose skill is printed. A copy of a row among the held-out ones would only flatter it.</summary>
    public BinnedTable Stated => Guess.Repeats > 0 ? Guarded : Alike;

    /// <summary>Joins the scores of the two tables.</summary>
    public Scores Join(Scores alike, Scores guarded)
    {
        T[] Mixed<T>(T[] ofAlike, T[] ofGuarded) => [.. ofAlike.Select((own, at) => Guess.IsSuspect[at] ? ofGuarded[at] : own)];
        bool IsClear(Substitute each) => !Guess.IsSuspect[each.Replaced] && !Guess.IsSuspect[each.Variable];
        TestResults? tests = (alike.Tests, guarded.Tests) is ({ } first, { } second)
            ? new TestResults(
                Mixed(first.Conditional, second.Conditional),
                Mixed(first.Marginal, second.Marginal),
                [.. first.Substitutes.Where(IsClear).Concat(second.Substitutes.Where(each => !IsClear(each))).OrderBy(each => each.Loss)]
            )
            : null;
        Scores stated = Guess.Repeats > 0 ? guarded : alike;
        Scores joined = stated with
        {
            ByVariable = Mixed(alike.ByVariable, guarded.ByVariable),
            TieBreaks = Mixed(alike.TieBreaks, guarded.TieBreaks),
            Paper = stated.Paper with { ByVariable = Mixed(alike.Paper.ByVariable, guarded.Paper.ByVariable) },
            Tests = tests,
        };

        SafeSet safe = SafeSet.Of(joined with { Validation = guarded.Validation });
        SetCost cost = (joined with { Validation = alike.Validation }).CostOf(safe.Variables);
        int[] extras = cost.IsHarmless ? [] : [.. SafeSet.Of(alike).Variables.Except(safe.Variables)];
        Dictionary<int, Finding> findings = Lowered(alike, joined);
        int[] atStake = AtStake(alike, guarded, findings, isNeeded: extras.Length > 0 && IsBeyondNoise(cost.Loss, cost.Error));
        return joined with
        {
            Safe = safe with { Extras = extras },
            Other = new OtherReading(findings, atStake, Warning(alike.Validation!.Curve[^1].Skill, guarded.Validation!.Curve[^1].Skill)),
        };
    }

    /// <summary>With no time for the other reading, nothing that it might need is dropped.</summary>
    public Scores InHaste(Scores scores) =>
        scores is { Safe: { } safe, Other: null }
            ? scores with { Safe = safe with { Extras = [.. Suspects(scores).Except(safe.Variables)] } }
            : scores;

    private static bool IsBeyondNoise(double difference, double error) => difference - 2 * error > ResultWords.NoCost;

    private static Dictionary<int, Finding> Lowered(Scores alike, Scores joined)
    {
        double[]? q = alike.Tests is { } tests ? TestResults.QValues(Array.ConvertAll(tests.Conditional, own => Math.Exp(-own))) : null;
        bool IsLowered(VariableScore free, VariableScore guarded) =>
            free.Importance > VarProCutoff.UsualZ0
            && IsBeyondNoise(free.Importance - guarded.Importance, Both(free.StandardError, guarded.StandardError));
        return Indices
            .Upto(alike.ByVariable.Length)
            .Where(variable => IsLowered(alike.ByVariable[variable], joined.ByVariable[variable]))
            .ToDictionary(variable => variable, variable => new Finding(alike.ByVariable[variable].Importance, q?[variable]));
    }

    private static double Both(double error, double other) => Math.Sqrt(error * error + other * other);

    private int[] Suspects(Scores scores) => Array.FindAll(Indices.Descending(scores.Standing()), variable => Guess.IsSuspect[variable]);

    private int[] AtStake(Scores alike, Scores guarded, Dictionary<int, Finding> lowered, bool isNeeded)
    {
        (ScoredSet first, ScoredSet second) = (alike.Validation!.Steps[0], guarded.Validation!.Steps[0]);
        int[] suspects = Suspects(alike);
        int leader = Indices.Top(alike.Standing(), 1)[0];
        bool leaderFalls = lowered.ContainsKey(leader) && leader != Indices.Top(guarded.Standing(), 1)[0];
        if (!leaderFalls && !isNeeded && !IsBeyondNoise(Math.Abs(first.Skill - second.Skill), Both(first.Error, second.Error)))
            return [];
        int[] moved = Array.FindAll(suspects, lowered.ContainsKey);
        double FallOf(int variable) => alike.ByVariable[variable].Importance - guarded.ByVariable[variable].Importance;
        return moved.Length > 0 ? moved : [.. suspects.OrderByDescending(FallOf).Take(1)];
    }

    private Message Warning(double alike, double guarded) =>
        (
            Guess.Repeats > 0
                ? Invariant($"{Guess.Repeats} of {Alike.Rows} rows repeat the features of another, more than chance explains. ")
                : "Neighbouring rows resemble each other. "
        )
        + Invariant($"All features give a skill of {alike:F2} on new rows like these, and {guarded:F2} on rows from a new group or time. ")
        + "The validated cutoff keeps what either needs, and the importances assume the second. "
        + "For the first, " + OptionHints.IndependentRows + ". "
        + "For the second, find the group's column and name it as " + OptionHints.RowGroup
        + ", or the time's and name it as " + OptionHints.Order + ".";
}
