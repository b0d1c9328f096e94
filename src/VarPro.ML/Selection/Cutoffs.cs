using VarPro.ML.Evaluation;
using VarPro.ML.Results;
using static System.FormattableString;

namespace VarPro.ML.Selection;

/// <summary>Every cutoff, as a function of the importances and of what the fit measured. None of them fits a model.</summary>
internal static class Cutoffs
{
    /// <param name="cutoff">The cutoff.</param>
    /// <param name="ranked">The features by rank.</param>
    /// <param name="summary">What the fit measured.</param>
    public static Cut Apply(VarProCutoff cutoff, VarProFeature[] ranked, ResultSummary summary)
    {
        if (Lack(cutoff, ranked, summary) is { } lack)
            throw new VarProException($"The cutoff {cutoff} needs {lack}.");
        VarProFeature[] always = Array.FindAll(ranked, feature => feature.IsAlwaysKept);
        CheckRoom(cutoff, always);
        IEnumerable<VarProFeature> Members(ChosenSet set) => set.Ranks.Select(rank => ranked[rank - 1]);
        ChosenSet? chosen = summary.SetOf(cutoff.Within(CutoffBounds.None));
        HashSet<VarProFeature> passing = [.. always, .. chosen is null ? Passing(cutoff, ranked, summary) : Members(chosen)];
        HashSet<VarProFeature> kept =
            [.. summary.SetOf(cutoff) is { } set ? Members(set) : Bounded(passing, cutoff.Bounds, ranked, summary)];

        string? caution = kept.Count < passing.Count ? null : chosen?.Caution;
        HashSet<int> unproven = [.. chosen?.Unproven ?? []];
        string Reason(VarProFeature feature) =>
            Reasons.Of(feature, cutoff.Rule, passing.Contains(feature), kept.Contains(feature), unproven.Contains(feature.Rank));
        VarProFeature[] features = Array.ConvertAll(ranked, feature => feature.With(kept.Contains(feature), Reason(feature)));
        string?[] warnings =
            [GuessWarning(cutoff, features, summary), caution, kept.Count > 0 ? null : NothingPassed(cutoff, ranked, summary)];
        return new Cut(cutoff, features, [.. warnings.OfType<string>()]);
    }

    /// <summary>What the cutoff needs and the fit does not have, with the mend; null if nothing.</summary>
    public static string? Lack(VarProCutoff cutoff, VarProFeature[] ranked, ResultSummary summary) =>
        cutoff.Rule switch
        {
            _ when summary.SetOf(cutoff.Within(CutoffBounds.None)) is not null => null,
            CutoffRule.Validated => "held-out figures, which this result lacks. Fit again with that cutoff",
            CutoffRule.OutOfBag when summary.ErrorCurve.Length == 0 =>
                "the out-of-bag errors, which this result lacks. Fit again with that cutoff",
            CutoffRule.FalseDiscoveryRate when ranked[0].QValue is null =>
                "p-values, which the paper's method does not give. Fit again with the default method",
            _ when cutoff.IsSmallest && summary.Path.Value is null => "the path, which this result lacks. Fit again with that cutoff",
            CutoffRule.SmallestWithin when cutoff.Amount >= 1 && summary.Path.Value!.SkillUnit is null =>
                "a metric in which to give up so much. Give a skill from 0 to below 1, such as 0.01",
            _ => null,
        };

    /// <summary>What a smallest set may lose, in units of skill.</summary>
    public static double Tolerance(VarProCutoff cutoff, double? skillUnit) =>
        cutoff.Rule == CutoffRule.SmallestWithin ? cutoff.Amount / (skillUnit ?? 1) : cutoff.Amount;

    private static IEnumerable<VarProFeature> Passing(VarProCutoff cutoff, VarProFeature[] ranked, ResultSummary summary) =>
        cutoff.Rule switch
        {
            CutoffRule.Above or CutoffRule.FalseDiscoveryRate =>
                ranked.Where(feature => feature.IsUsable && Passes(cutoff, new Finding(feature.Importance, feature.QValue))),
            CutoffRule.OutOfBag => ranked.Take(OutOfBagCount(summary.ErrorCurve, cutoff.Amount)).Where(feature => feature.IsUsable),
            CutoffRule.Top => PathOrder(ranked, summary).Take((int)cutoff.Amount),
            CutoffRule.Budget => Affordable(PathOrder(ranked, summary), feature => feature.Cost, cutoff.Amount),
            _ => PathOrder(ranked, summary).Where(feature => feature.IsUsable).Take(SmallestCount(summary.Path.Value!, cutoff)),
        };

    private static bool Passes(VarProCutoff cutoff, Finding finding) =>
        cutoff.Rule switch
        {
            CutoffRule.Above => finding.Importance > cutoff.Amount,
            CutoffRule.FalseDiscoveryRate => finding.QValue <= cutoff.Amount,
            _ => false,
        };

    /// <summary>The features that are always kept, and then the path's. With no path, the usable ones go by rank.</summary>
    private static IEnumerable<VarProFeature> PathOrder(VarProFeature[] ranked, ResultSummary summary)
    {
        Dictionary<string, VarProFeature> byName = ranked.ToDictionary(feature => feature.Name);
        IEnumerable<VarProFeature>? steps = summary.Path.Value?.Steps.Select(step => byName[step.Feature]);
        return ranked.Where(feature => feature.IsAlwaysKept).Union(steps ?? ranked.Where(feature => feature.IsUsable));
    }

    private static int OutOfBagCount(VarProErrorPoint[] curve, double leaning)
    {
        VarProErrorPoint best = curve.MinBy(point => point.Error)!;
        VarProErrorPoint[] near = Array.FindAll(curve, point => point.Error <= best.Error + best.StandardError);
        return (leaning < 0 ? near[0] : leaning > 0 ? near[^1] : best).FeatureCount;
    }

    public static int SmallestCount(VarProPath path, VarProCutoff cutoff)
    {
        // One of many steps would look good by luck, so each is taken to be half a standard error worse than it seems.
        IEnumerable<double> ofSteps = path.Steps.Select(step => -step.Loss.Loss - step.Loss.StandardError / 2);
        double[] skills = [-path.LossOfNone ?? double.MinValue, .. ofSteps];
        return SizeSearch.Smallest(skills, skills.Max() - Tolerance(cutoff, path.SkillUnit))!.Value;
    }

    /// <summary>Each feature in turn that the rest of a budget pays for.</summary>
    public static IEnumerable<T> Affordable<T>(IEnumerable<T> order, Func<T, double> costOf, double budget)
    {
        double spent = 0;
        foreach (T feature in order.Where(feature => VarProCutoff.Affords(budget, spent + costOf(feature))))
        {
            spent += costOf(feature);
            yield return feature;
        }
    }

    /// <summary>Removes the features that come last on the path, or adds the next on it.</summary>
    private static IEnumerable<VarProFeature> Bounded(
        HashSet<VarProFeature> passing,
        CutoffBounds bounds,
        VarProFeature[] ranked,
        ResultSummary summary
    )
    {
        int count = bounds.Clamp(passing.Count);
        return count == passing.Count ? passing : PathOrder(ranked, summary).OrderBy(feature => !passing.Contains(feature)).Take(count);
    }

    private static void CheckRoom(VarProCutoff cutoff, VarProFeature[] always)
    {
        string names = DisplayText.List([.. always.Select(feature => feature.Name)]);
        if (always.Length > cutoff.Bounds.Most)
        {
            throw new VarProException(
                Invariant($"At most {cutoff.Bounds.Most} features may be kept, but {names} must always be. Raise the bound.")
            );
        }
        double cost = always.Sum(feature => feature.Cost);
        if (cutoff.Rule == CutoffRule.Budget && !VarProCutoff.Affords(cutoff.Amount, cost))
        {
            throw new VarProException(
                Invariant($"The budget is {cutoff.Amount}, but {names} must always be kept, at a cost of {cost}. Raise the budget.")
            );
        }
    }

    private static string NothingPassed(VarProCutoff cutoff, VarProFeature[] ranked, ResultSummary summary)
    {
        bool showsSignal = summary.Guess?.AtStake.Length > 0
            || Array.Exists(ranked, feature => (feature.Unguarded?.Importance ?? feature.Importance) > VarProCutoff.UsualZ0);
        return Invariant($"No feature passed the cutoff {cutoff}; the best was '{ranked[0].Name}', at {ranked[0].Importance:F2}. ")
            + (showsSignal ? "" : "The data may hold no signal. ")
            + (cutoff.Rule == CutoffRule.Budget
                ? "No useful feature fits the budget."
                : "To keep some anyway, use a lower cutoff or top:K.");
    }

    /// <summary>Null unless a guess about the rows changes the skill, the leader or what this cutoff keeps.</summary>
    private static string? GuessWarning(VarProCutoff cutoff, VarProFeature[] features, ResultSummary summary)
    {
        if (summary.Guess is not { } guess)
            return null;
        bool IsLost(VarProFeature feature) => feature is { Selected: false, Unguarded: { } finding } && Passes(cutoff, finding);
        string[] names =
            [.. features.Where(IsLost).Union(guess.AtStake.Select(rank => features[rank - 1])).Select(feature => feature.Name)];
        return names.Length == 0 ? null : $"The worth of {DisplayText.List(names)} depends on which new rows you expect. {guess.Warning}";
    }
}
