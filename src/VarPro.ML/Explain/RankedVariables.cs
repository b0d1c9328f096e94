using VarPro.ML.Input;

namespace VarPro.ML.Explain;

/// <summary>What a fit made of the variables.</summary>
/// <param name="Variables">The variables.</param>
/// <param name="Importances">By variable.</param>
/// <param name="Order">The variables, best first.</param>
/// <param name="Kept">Those that the fit passes on, best first.</param>
internal sealed record RankedVariables(InputVariable[] Variables, double[] Importances, int[] Order, int[] Kept)
{
    private const int MostDescribed = 1000;

    // So many leading variables have a paper's score, however weak they are.
    private const int FewestSampled = 100;

    /// <summary>False if the kept variables are only what an empty selection passes on.</summary>
    public required bool AreSelected { get; init; }

    /// <summary>Those whose rules are put in words: the kept ones, and all that a later cutoff might well select.</summary>
    public int[] Described() =>
        [.. Kept.Union(Order.Take(10 + Importances.Count(importance => importance > 1))).Take(MostDescribed)];

    /// <summary>Those whose columns the details need.</summary>
    public HashSet<int> Sampled() => [.. Kept, .. Described(), .. Order.Take(FewestSampled)];
}
