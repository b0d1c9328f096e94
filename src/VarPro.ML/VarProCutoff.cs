using System.Globalization;
using System.Text.RegularExpressions;
using VarPro.ML.Results;
using static System.FormattableString;

namespace VarPro.ML;

/// <summary>The rule that decides which features are kept, from their importances and the path.</summary>
public sealed class VarProCutoff
{
    internal const double UsualZ0 = 2;

    /// <summary>Odds of 12 to 1 that a feature matters.</summary>
    internal const double SureZ0 = 3;

    internal const double UsualTolerance = 0.012;

    private VarProCutoff(CutoffRule rule, double amount = 0) => (Rule, Amount) = (rule, amount);

    /// <summary>
    /// The default. It keeps the features whose importance is above 2, and then the fewest further steps of the path that make dropping
    /// the rest cost nothing on held-out rows. With a trainer of yours, it keeps the fewest steps that cost that trainer nothing.
    /// </summary>
    public static VarProCutoff Validated { get; } = new(CutoffRule.Validated);

    /// <summary>The fewest features that predict about as well as all: <see cref="SmallestWithin"/> 0.012.</summary>
    /// <remarks>That is 0.006 of AUC. For RMSE, MAE, log-loss or a metric of your own, it is 1.2% of the value.</remarks>
    public static VarProCutoff Smallest { get; } = new(CutoffRule.Smallest, UsualTolerance);

    /// <summary>The paper's validated cutoff: the set of top features whose forest has the least out-of-bag error.</summary>
    public static VarProCutoff OutOfBag { get; } = new(CutoffRule.OutOfBag);

    /// <summary>The smallest set whose out-of-bag error is within one standard error of the least.</summary>
    public static VarProCutoff OutOfBagConservative { get; } = new(CutoffRule.OutOfBag, -1);

    /// <summary>The largest set whose out-of-bag error is within one standard error of the least.</summary>
    public static VarProCutoff OutOfBagLiberal { get; } = new(CutoffRule.OutOfBag, 1);

    internal CutoffRule Rule { get; }

    /// <summary>The rule's number. Out of bag, it is -1 for the conservative choice and 1 for the liberal one.</summary>
    internal double Amount { get; }

    internal CutoffBounds Bounds { get; private init; } = CutoffBounds.None;

    internal bool IsSmallest => Rule is CutoffRule.Smallest or CutoffRule.SmallestWithin;

    internal bool CutsImportances => Rule is CutoffRule.Above or CutoffRule.FalseDiscoveryRate or CutoffRule.OutOfBag;

    internal bool CutsPath => IsSmallest || Rule is CutoffRule.Top or CutoffRule.Budget || Bounds != CutoffBounds.None;

    /// <summary>Keeps the features whose importance exceeds a value.</summary>
    /// <param name="z0">The paper's Z0, zero or more. The paper uses 2.</param>
    public static VarProCutoff Above(double z0) =>
        double.IsFinite(z0) && z0 >= 0
            ? new(CutoffRule.Above, z0)
            : throw new VarProException(Invariant($"The cutoff is {z0}. Give a finite number of zero or more, such as 2."));

    /// <summary>
    /// Keeps the first steps of <see cref="VarProResult.Path"/>, or all the usable features if there are fewer. They are those that predict
    /// best together, so a near copy gives way to a feature of lower rank. Features that are always kept count.
    /// </summary>
    /// <param name="count">One or more.</param>
    public static VarProCutoff Top(int count) =>
        count >= 1
            ? new(CutoffRule.Top, count)
            : throw new VarProException(Invariant($"The cutoff keeps the top {count} features. Give a count of one or more."));

    /// <summary>The fewest steps of <see cref="VarProResult.Path"/> that predict within a tolerance of its best step.</summary>
    /// <param name="tolerance">What may be given up: a <see cref="VarProSkillPoint.Skill"/> below 1, or any amount of your metric.</param>
    public static VarProCutoff SmallestWithin(double tolerance) =>
        tolerance >= 0 && double.IsFinite(tolerance)
            ? new(CutoffRule.SmallestWithin, tolerance)
            : throw new VarProException(Invariant($"The tolerance is {tolerance}. Give a finite amount of zero or more, such as 0.01."));

    /// <summary>The features that predict best, of those whose <see cref="VarProOptions.Costs"/> add up to no more than a sum.</summary>
    /// <param name="total">The sum, zero or more. A feature that has no cost of its own costs 1.</param>
    public static VarProCutoff Budget(double total) =>
        total >= 0 && double.IsFinite(total)
            ? new(CutoffRule.Budget, total)
            : throw new VarProException(Invariant($"The budget is {total}. Give a finite sum of zero or more, such as 10."));

    /// <summary>
    /// Keeps the features whose q-value is at most a level. Of stand-ins for each other it keeps one, and lists the others in its
    /// <see cref="VarProFeature.StandIns"/>.
    /// </summary>
    /// <param name="level">The share of the findings that may be false, between 0 and 1.</param>
    public static VarProCutoff FalseDiscoveryRate(double level) =>
        level is > 0 and < 1
            ? new(CutoffRule.FalseDiscoveryRate, level)
            : throw new VarProException(Invariant($"The false discovery rate is {level}. Give a level between 0 and 1, such as 0.1."));

    /// <summary>Reads what <see cref="ToString"/> writes.</summary>
    /// <param name="text">
    /// <c>validated</c>, a number, <c>smallest</c>, <c>smallest:TOLERANCE</c>, <c>fdr:LEVEL</c>, <c>top:K</c>, <c>budget:SUM</c>,
    /// <c>oob</c>, <c>oob:conservative</c> or <c>oob:liberal</c>; then any of <c>,at-least:N</c> and <c>,at-most:N</c>.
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
            ["budget", var sum] when Number(sum) is { } total => Budget(total),
            ["fdr", var level] when Number(level) is { } rate => FalseDiscoveryRate(rate),
            [var number] when Number(number) is { } z0 => Above(z0),
            _ => throw new VarProException(
                $"'{text}' is not a cutoff. Use validated, a number such as 2, smallest, smallest:0.01, fdr:0.1, top:10, "
                    + "budget:10, oob, oob:conservative or oob:liberal."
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
    public override string ToString() =>
        Rule switch
        {
            CutoffRule.Validated => "validated",
            CutoffRule.Above => Invariant($"{Amount:R}"),
            CutoffRule.FalseDiscoveryRate => Invariant($"fdr:{Amount:R}"),
            CutoffRule.OutOfBag => Amount < 0 ? "oob:conservative" : Amount > 0 ? "oob:liberal" : "oob",
            CutoffRule.Top => Invariant($"top:{Amount:R}"),
            CutoffRule.Budget => Invariant($"budget:{Amount:R}"),
            CutoffRule.Smallest => "smallest",
            _ => Invariant($"smallest:{Amount:R}"),
        } + Bounds;

    /// <summary>Whether a budget pays for a sum of costs, which may be a rounding error above it.</summary>
    internal static bool Affords(double budget, double sum) => sum <= budget * (1 + 1e-9);

    internal VarProCutoff Within(CutoffBounds bounds) => bounds == Bounds ? this : new(Rule, Amount) { Bounds = bounds.Checked() };

    internal bool IsSameAs(VarProCutoff other) => (Rule, Amount, Bounds) == (other.Rule, other.Amount, other.Bounds);

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;
}

internal enum CutoffRule
{
    Validated,
    Above,
    FalseDiscoveryRate,
    OutOfBag,
    Top,
    Budget,
    Smallest,
    SmallestWithin,
}
