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

    /// <summary>The validated cutoff, if there is one.</summary>
    public required double? Z0 { get; init; }

    /// <summary>Those whose rules are put in words: all that a later cutoff might well select.</summary>
    public int[] Described() =>
        [.. Order.Take(Math.Min(MostDescribed, 10 + Importances.Count(importance => importance > Math.Min(1, Z0 ?? 1))))];

    /// <summary>Those whose columns the details need.</summary>
    public HashSet<int> Sampled() => [.. Kept, .. Described(), .. Order.Take(FewestSampled)];
}
