namespace VarPro.ML.Selection;

/// <summary>
/// An order of the usable variables, and how the folds should try its sets. All the rows chose it, so its doubtful members would look
/// better on held-out rows than they are. Each fold therefore takes its own best variables in their place.
/// </summary>
/// <param name="Variables">The order.</param>
/// <param name="InFolds">By fold, the order that its growing rows alone give.</param>
/// <param name="Sure">The variables that any large part of the rows would have found, which no fold replaces.</param>
internal sealed record FeatureOrder(int[] Variables, int[][] InFolds, HashSet<int> Sure)
{
    /// <summary>
    /// Doubtful variables that gained too much as a step of the path for chance, as one of several near copies can. No fold replaces them
    /// in sets below some size. From there on it hardly matters, and the default set keeps the figure that it had before any search.
    /// </summary>
    public (int[] Variables, int Below) Proven { get; init; } = ([], 0);

    /// <summary>One order from several, by the geometric mean of each variable's places.</summary>
    public static int[] Consensus(int[][] orders)
    {
        var logs = new Dictionary<int, double>();
        foreach (int[] order in orders)
        {
            for (int place = 0; place < order.Length; place++)
                logs[order[place]] = logs.GetValueOrDefault(order[place]) + Math.Log(1 + place);
        }
        return [.. orders[0].OrderBy(variable => logs[variable])];
    }

    /// <summary>By fold, the set that stands for the first so many.</summary>
    public int[][] Sets(int size) => SetsLike(Variables[..size]);

    /// <summary>By fold, the set that stands for one of usable variables.</summary>
    public int[][] SetsLike(int[] set)
    {
        bool IsSure(int variable) => Sure.Contains(variable) || (set.Length < Proven.Below && Proven.Variables.Contains(variable));
        int[] sure = Array.FindAll(set, IsSure);
        return Array.ConvertAll(InFolds, int[] (order) =>
            [.. sure, .. order.Union(Variables).Where(variable => !IsSure(variable)).Take(set.Length - sure.Length)]
        );
    }

    /// <summary>The same order, with some variables moved to its front.</summary>
    public FeatureOrder StartingWith(IEnumerable<int> first) => this with { Variables = [.. first.Union(Variables)] };

    /// <summary>The same order, with the members of a set moved to its front. They keep their order.</summary>
    public FeatureOrder Through(IEnumerable<int> set) => StartingWith(Variables.Intersect(set));
}
