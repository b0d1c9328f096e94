using static System.FormattableString;

namespace VarPro.ML.Results;

/// <summary>The fewest and the most features that a cutoff may keep; null for no bound.</summary>
internal sealed record CutoffBounds(int? Least, int? Most)
{
    public static CutoffBounds None { get; } = new(null, null);

    public CutoffBounds Checked() =>
        Least < 1 || Most < 1
            ? throw new VarProException(Invariant($"The bound on the features is {(Least < 1 ? Least : Most)}. Give one or more."))
        : Least > Most
            ? throw new VarProException(Invariant($"At least {Least} features cannot be at most {Most}. Change one of the bounds."))
        : this;

    /// <summary>
    /// Removes features from the end of the order of prediction, or adds the next in it. Those that are always kept count.
    /// </summary>
    public Func<VarProFeature, bool> Apply(Func<VarProFeature, bool> passes, IReadOnlyList<VarProFeature> ranked)
    {
        if (this == None)
            return passes;
        string[] always = [.. ranked.Where(feature => feature.IsAlwaysKept).Select(feature => feature.Name)];
        if (always.Length > Most)
        {
            throw new VarProException(
                Invariant($"At most {Most} features may be kept, but {DisplayText.List(always)} must always be. Raise the bound.")
            );
        }
        VarProFeature[] order =
        [
            .. ranked
                .Where(feature => feature.IsUsable || feature.IsAlwaysKept)
                .OrderBy(feature => feature.IsAlwaysKept ? 0 : passes(feature) ? 1 : 2)
                .ThenBy(feature => feature.EliminationRank ?? feature.Rank),
        ];
        int count = Math.Clamp(order.Count(feature => feature.IsAlwaysKept || passes(feature)), Least ?? 0, Most ?? int.MaxValue);
        HashSet<int> kept = [.. order.Take(count).Select(feature => feature.Rank)];
        return feature => kept.Contains(feature.Rank);
    }

    /// <summary>What follows a cutoff's own text.</summary>
    public override string ToString() =>
        (Least is null ? "" : Invariant($",at-least:{Least}")) + (Most is null ? "" : Invariant($",at-most:{Most}"));
}
