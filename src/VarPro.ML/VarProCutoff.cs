using System.Globalization;
using System.Text.RegularExpressions;
using VarPro.ML.Evaluation;
using VarPro.ML.Results;
using static System.FormattableString;

namespace VarPro.ML;

/// <summary>The rule that decides which of the ranked features are kept.</summary>
public sealed class VarProCutoff
{
    internal const double UsualZ0 = 2;

    /// <summary>Odds of 12 to 1 that a feature matters.</summary>
    internal const double SureZ0 = 3;

    internal const double UsualTolerance = 0.012;

    private readonly string _text;
    private readonly Decision _decide;

    private VarProCutoff(string text, CutoffNeeds needs, Decision decide)
    {
        _text = text;
        _decide = decide;
        Needs = needs;
    }

    private delegate Func<VarProFeature, bool> Decision(IReadOnlyList<VarProFeature> ranked, ResultSummary fit);

    /// <summary>
    /// The default: an importance above 2, or above a lower value if held-out prediction needs more features.
    /// A result gives the value that was chosen as its <see cref="VarProResult.Cutoff"/>; 0 keeps every usable feature.
    /// If rows only seem to belong together, it also keeps what would be needed if they do not. With a trainer or a metric of yours it is
    /// no number: it keeps the set that serves them best, or a smaller one that is within noise of it.
    /// </summary>
    public static VarProCutoff Validated { get; } = new("validated", CutoffNeeds.SkillCurve, (_, fit) => Safe(fit.Validation!));

    /// <summary>The fewest features that predict about as well as all: <see cref="SmallestWithin"/> 0.012.</summary>
    /// <remarks>That is 0.006 of AUC. For RMSE, MAE, log-loss or a metric of your own, it is 1.2% of the best value.</remarks>
    public static VarProCutoff Smallest { get; } = Eliminating("smallest", UsualTolerance);

    /// <summary>The paper's validated cutoff: the set of top features whose forest has the least out-of-bag error.</summary>
    public static VarProCutoff OutOfBag { get; } = FromErrors("oob", (_, best) => best);

    /// <summary>The smallest set whose out-of-bag error is within one standard error of the least.</summary>
    public static VarProCutoff OutOfBagConservative { get; } = FromErrors("oob:conservative", (near, _) => near.First());

    /// <summary>The largest set whose out-of-bag error is within one standard error of the least.</summary>
    public static VarProCutoff OutOfBagLiberal { get; } = FromErrors("oob:liberal", (near, _) => near.Last());

    internal CutoffNeeds Needs { get; }

    /// <summary>The skill that a smallest set may give up; null for any other cutoff.</summary>
    internal double? Tolerance { get; private init; }

    internal bool HasOwnTolerance => Tolerance is not null && _text != Smallest._text;

    internal bool IsValidated => Needs == CutoffNeeds.SkillCurve;

    /// <summary>Whether the user's trainer or metric chooses its set, if there is one.</summary>
    internal bool IsSearched => IsValidated || Tolerance is not null;

    internal CutoffBounds Bounds { get; private init; } = CutoffBounds.None;

    /// <summary>Keeps the features whose importance exceeds a value.</summary>
    /// <param name="z0">The paper's Z0, zero or more. The paper uses 2.</param>
    public static VarProCutoff Above(double z0) =>
        double.IsFinite(z0) && z0 >= 0
            ? new(Invariant($"{z0:R}"), CutoffNeeds.Nothing, (_, _) => feature => feature.Importance > z0)
            : throw new VarProException(Invariant($"The cutoff is {z0}. Give a finite number of zero or more, such as 2."));

    /// <summary>
    /// Keeps a fixed number of features, or all the usable ones if there are fewer. They are those that predict best together, so a
    /// near copy gives way to a feature of lower rank. With the paper's method they are the top-ranked.
    /// </summary>
    /// <param name="count">One or more.</param>
    public static VarProCutoff Top(int count) =>
        count >= 1
            ? new(Invariant($"top:{count}"), CutoffNeeds.Nothing, (ranked, fit) => Best(count, ranked, fit))
            : throw new VarProException(Invariant($"The cutoff keeps the top {count} features. Give a count of one or more."));

    /// <summary>
    /// The fewest features whose held-out skill is within a tolerance of the best of any set, all included. They are taken in
    /// the order of <see cref="Top"/>. A fit measures them; a result that is cut again can only estimate their number.
    /// </summary>
    /// <param name="tolerance">What may be given up: a <see cref="VarProSkillPoint.Skill"/> below 1, or any amount of your metric.</param>
    public static VarProCutoff SmallestWithin(double tolerance) =>
        tolerance >= 0 && double.IsFinite(tolerance)
            ? Eliminating(Invariant($"smallest:{tolerance}"), tolerance)
            : throw new VarProException(Invariant($"The tolerance is {tolerance}. Give a finite amount of zero or more, such as 0.01."));

    /// <summary>
    /// Keeps the features whose q-value is at most a level. Of stand-ins for each other it keeps one, and lists the others in its
    /// <see cref="VarProFeature.StandIns"/>.
    /// </summary>
    /// <param name="level">The share of the findings that may be false, between 0 and 1.</param>
    public static VarProCutoff FalseDiscoveryRate(double level) =>
        level is > 0 and < 1
            ? new(Invariant($"fdr:{level}"), CutoffNeeds.PValues, (_, _) => feature => feature.QValue <= level)
            : throw new VarProException(Invariant($"The false discovery rate is {level}. Give a level between 0 and 1, such as 0.1."));

    /// <summary>Reads what <see cref="ToString"/> writes.</summary>
    /// <param name="text">
    /// <c>validated</c>, a number, <c>smallest</c>, <c>smallest:TOLERANCE</c>, <c>fdr:LEVEL</c>, <c>top:K</c>, <c>oob</c>,
    /// <c>oob:conservative</c> or <c>oob:liberal</c>; then any of <c>,at-least:N</c> and <c>,at-most:N</c>.
    /// </param>
    public static VarProCutoff Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (Regex.Match(text, @"^(.+),\s*at-(least|most):\s*([0-9]{1,9})\s*$", RegexOptions.IgnoreCase) is { Success: true } bound)
        {
            int count = int.Parse(bound.Groups[3].Value, CultureInfo.InvariantCulture);
            VarProCutoff rest = Parse(bound.Groups[1].Value);
            return bound.Groups[2].Value.Equals("most", StringComparison.OrdinalIgnoreCase) ? rest.AtMost(count) : rest.AtLeast(count);
        }
        return Array.ConvertAll(text.ToLowerInvariant().Split(':'), part => part.Trim()) switch
        {
            ["validated"] => Validated,
            ["smallest"] => Smallest,
            ["smallest", var tolerance] when Number(tolerance) is { } skill => SmallestWithin(skill),
            ["oob"] => OutOfBag,
            ["oob", "conservative"] => OutOfBagConservative,
            ["oob", "liberal"] => OutOfBagLiberal,
            ["top", var number] when int.TryParse(number, CultureInfo.InvariantCulture, out int top) => Top(top),
            ["fdr", var level] when Number(level) is { } rate => FalseDiscoveryRate(rate),
            [var number] when Number(number) is { } z0 => Above(z0),
            _ => throw new VarProException(
                $"'{text}' is not a cutoff. Use validated, a number such as 2, smallest, smallest:0.01, fdr:0.1, top:10, "
                    + "oob, oob:conservative or oob:liberal."
            ),
        };
    }

    /// <summary>The same cutoff, keeping no more than so many features: those that predict best together. It never adds one.</summary>
    /// <param name="count">One or more. Features that are always kept count.</param>
    public VarProCutoff AtMost(int count) => Within(Bounds with { Most = count });

    /// <summary>The same cutoff, with the next best features added until there are so many, or no usable one is left.</summary>
    /// <param name="count">One or more.</param>
    public VarProCutoff AtLeast(int count) => Within(Bounds with { Least = count });

    /// <summary>The cutoff as the command line spells it.</summary>
    public override string ToString() => _text + Bounds;

    internal VarProCutoff Within(CutoffBounds bounds) =>
        bounds == Bounds ? this : new(_text, Needs, _decide) { Tolerance = Tolerance, Bounds = bounds.Checked() };

    /// <summary>Whether the fit's trainer or metric chose a set for this cutoff, or for the same without bounds.</summary>
    internal bool IsJudgedIn(ResultSummary fit) => IsSearched && (fit.Metric?.Cutoff == ToString() || fit.Metric?.Cutoff == _text);

    /// <summary>What passes, before the bounds.</summary>
    internal Func<VarProFeature, bool> Decide(IReadOnlyList<VarProFeature> ranked, ResultSummary fit) =>
        LackIn(ranked, fit) is { } lack ? throw new VarProException($"The cutoff {this} needs {lack}.")
        : IsJudgedIn(fit) ? Among(fit.Metric!.Ranks)
        : _decide(ranked, fit);

    /// <summary>What the cutoff needs and the fit does not have, with the mend; null if nothing.</summary>
    internal string? LackIn(IReadOnlyList<VarProFeature> ranked, ResultSummary fit) =>
        Needs switch
        {
            CutoffNeeds.ErrorCurve when fit.ErrorCurve.Length == 0 =>
                "the out-of-bag errors, which this result lacks. Fit again with that cutoff",
            CutoffNeeds.SkillCurve when fit.Validation is null =>
                "the held-out skills, which this result lacks. Fit again with that cutoff",
            CutoffNeeds.EliminationOrder when fit.Validation is null || ranked.All(feature => feature.EliminationRank is null) =>
                "the order of elimination, which this result lacks. Fit again with that cutoff",
            CutoffNeeds.EliminationOrder when fit.Metric is not null && !IsJudgedIn(fit) =>
                $"sets tried by {fit.Metric.Name}, which this result has only for {fit.Metric.Cutoff}. Fit again with that cutoff",
            CutoffNeeds.EliminationOrder when fit.Metric is null && Tolerance >= 1 =>
                "a metric in which to give up so much. Give a skill from 0 to below 1, such as 0.01",
            CutoffNeeds.PValues when ranked.All(feature => feature.QValue is null) =>
                "p-values, which the paper's method does not give. Fit again with the default method",
            _ => null,
        };

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    /// <summary>A result from before format 4 took the top-ranked, as does one that ran out of time.</summary>
    private static Func<VarProFeature, bool> Best(int count, IReadOnlyList<VarProFeature> ranked, ResultSummary fit)
    {
        if (fit is not { FormatVersion: >= 4, Method: VarProMethod.Default } || ranked[0].EliminationRank is null)
            return feature => feature.Rank <= count;

        // Features that are always kept lead the order, but take a place only if their rank earns it.
        int uncounted = ranked.Count(feature => feature is { IsAlwaysKept: true, EliminationRank: not null } && feature.Rank > count);
        return feature => feature.EliminationRank - uncounted <= count;
    }

    private static Func<VarProFeature, bool> Safe(ValidationSummary validation)
    {
        HashSet<int> also = [.. validation.AlsoKept];
        return feature => validation.Z0 == 0 || feature.Importance > validation.Z0 || also.Contains(feature.Rank);
    }

    private static Func<VarProFeature, bool> Among(int[] ranks) => feature => Array.BinarySearch(ranks, feature.Rank) >= 0;

    private static VarProCutoff Eliminating(string text, double tolerance) =>
        new(text, CutoffNeeds.EliminationOrder, (_, fit) => Fewest(fit.Validation!, tolerance)) { Tolerance = tolerance };

    private static Func<VarProFeature, bool> Fewest(ValidationSummary validation, double tolerance)
    {
        bool IsSame(VarProCutoff other) => other.Tolerance == tolerance && other.Bounds == CutoffBounds.None;
        if (Array.Find(validation.Sets, set => IsSame(Parse(set.Cutoff))) is { } measured)
            return Among(measured.Ranks);
        int kept = SkillCurves.Smallest(validation.BentCurve ?? validation.Curve, tolerance);
        return feature => feature.EliminationRank <= kept;
    }

    private static VarProCutoff FromErrors(string text, Func<IEnumerable<VarProErrorPoint>, VarProErrorPoint, VarProErrorPoint> choose) =>
        new(text, CutoffNeeds.ErrorCurve, (_, fit) =>
        {
            VarProErrorPoint best = fit.ErrorCurve.MinBy(point => point.Error)!;
            int kept = choose(fit.ErrorCurve.Where(point => point.Error <= best.Error + best.StandardError), best).FeatureCount;
            return feature => feature.Rank <= kept;
        });
}

/// <summary>What a cutoff needs of a fit, besides the ranking.</summary>
internal enum CutoffNeeds
{
    Nothing,
    SkillCurve,
    EliminationOrder,
    ErrorCurve,
    PValues,
}
