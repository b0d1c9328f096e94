namespace VarPro.ML.Results;

/// <summary>What a cutoff made of the features.</summary>
/// <param name="Cutoff">The cutoff.</param>
/// <param name="Features">By rank, each kept or dropped, with its reason.</param>
/// <param name="Warnings">Those that hold only under this cutoff.</param>
internal sealed record Cut(VarProCutoff Cutoff, VarProFeature[] Features, string[] Warnings)
{
    public int[] Ranks => [.. Features.Where(feature => feature.Selected).Select(feature => feature.Rank)];

    /// <summary>The selected features or, as no trainer accepts an empty input, the top two. SDCA can diverge on a single slot.</summary>
    public VarProFeature[] PassedOn() =>
        Array.FindAll(Features, feature => feature.Selected) is [_, ..] selected
            ? selected
            : [.. Features.Take(Math.Min(2, Cutoff.Bounds.Most ?? 2)).Where(feature => feature.IsUsable)];
}
