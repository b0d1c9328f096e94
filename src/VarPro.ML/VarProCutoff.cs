using System.Globalization;
using static System.FormattableString;

namespace VarPro.ML;

/// <summary>The rule that decides how many of the ranked features are kept.</summary>
public sealed class VarProCutoff
{
    private readonly string _text;
    private readonly Func<IReadOnlyList<VarProErrorPoint>, Func<VarProFeature, bool>> _decide;

    private VarProCutoff(string text, Func<IReadOnlyList<VarProErrorPoint>, Func<VarProFeature, bool>> decide) =>
        (_text, _decide) = (text, decide);

    /// <summary>The paper's validated cutoff: the set of top features whose forest has the least out-of-bag error.</summary>
    public static VarProCutoff OutOfBag { get; } = FromCurve("oob", (_, best) => best);

    /// <summary>The smallest set whose out-of-bag error is within one standard error of the least.</summary>
    public static VarProCutoff OutOfBagConservative { get; } = FromCurve("oob:conservative", (near, _) => near.First());

    /// <summary>The largest set whose out-of-bag error is within one standard error of the least.</summary>
    public static VarProCutoff OutOfBagLiberal { get; } = FromCurve("oob:liberal", (near, _) => near.Last());

    internal bool NeedsErrorCurve { get; private init; }

    internal bool NeedsPValues { get; private init; }

    /// <summary>Keeps the features whose importance exceeds a value.</summary>
    /// <param name="z0">The paper's Z0, zero or more. The default is 2.</param>
    public static VarProCutoff Above(double z0) =>
        double.IsFinite(z0) && z0 >= 0
            ? new(Invariant($"{z0}"), _ => feature => feature.Importance > z0)
            : throw new VarProException(Invariant($"The cutoff is {z0}. Give a finite number of zero or more, such as 2."));

    /// <summary>Keeps a fixed number of features, or all the usable ones if there are fewer.</summary>
    /// <param name="count">One or more.</param>
    public static VarProCutoff Top(int count) =>
        count >= 1
            ? new(Invariant($"top:{count}"), _ => feature => feature.Rank <= count)
            : throw new VarProException(Invariant($"The cutoff keeps the top {count} features. Give a count of one or more."));

    /// <summary>Keeps the features whose q-value is at most a level. The control is measured in simulations, not proved.</summary>
    /// <param name="level">The share of the selected features that may be noise, between 0 and 1.</param>
    public static VarProCutoff FalseDiscoveryRate(double level) =>
        level is > 0 and < 1
            ? new(Invariant($"fdr:{level}"), _ => feature => feature.QValue <= level) { NeedsPValues = true }
            : throw new VarProException(Invariant($"The false discovery rate is {level}. Give a level between 0 and 1, such as 0.1."));

    /// <summary>Reads what <see cref="ToString"/> writes.</summary>
    /// <param name="text">A number, <c>top:K</c>, <c>fdr:LEVEL</c>, <c>oob</c>, <c>oob:conservative</c> or <c>oob:liberal</c>.</param>
    public static VarProCutoff Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        CultureInfo invariant = CultureInfo.InvariantCulture;
        return text.ToLowerInvariant().Split(':', StringSplitOptions.TrimEntries) switch
        {
            ["oob"] => OutOfBag,
            ["oob", "conservative"] => OutOfBagConservative,
            ["oob", "liberal"] => OutOfBagLiberal,
            ["top", var count] when int.TryParse(count, invariant, out int top) => Top(top),
            ["fdr", var level] when double.TryParse(level, NumberStyles.Float, invariant, out double rate) => FalseDiscoveryRate(rate),
            [var number] when double.TryParse(number, NumberStyles.Float, invariant, out double z0) => Above(z0),
            _ => throw new VarProException(
                $"'{text}' is not a cutoff. Use a number such as 2, top:10, fdr:0.1, oob, oob:conservative or oob:liberal."
            ),
        };
    }

    /// <summary>The cutoff as the command line spells it.</summary>
    public override string ToString() => _text;

    internal Func<VarProFeature, bool> Decide(IReadOnlyList<VarProFeature> ranked, IReadOnlyList<VarProErrorPoint> curve)
    {
        if (NeedsErrorCurve && curve.Count == 0)
        {
            throw new VarProException(
                $"The cutoff {this} needs the out-of-bag errors, which this result lacks. Fit again with that cutoff."
            );
        }
        if (NeedsPValues && ranked.All(feature => feature.QValue is null))
        {
            throw new VarProException(
                $"The cutoff {this} needs p-values, which the paper's method does not give. Fit again with the default method."
            );
        }

        return _decide(curve);
    }

    private static VarProCutoff FromCurve(string text, Func<IEnumerable<VarProErrorPoint>, VarProErrorPoint, VarProErrorPoint> choose) =>
        new(text, curve =>
        {
            VarProErrorPoint best = curve.MinBy(point => point.Error)!;
            int kept = choose(curve.Where(point => point.Error <= best.Error + best.StandardError), best).FeatureCount;
            return feature => feature.Rank <= kept;
        })
        { NeedsErrorCurve = true };
}
