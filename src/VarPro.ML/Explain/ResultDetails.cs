namespace VarPro.ML.Explain;

/// <summary>What is said of one feature besides its scores.</summary>
internal sealed record FeatureDetails(double PaperScore, VarProRuleExample[] Rules, string? EffectAxis, VarProEffectPoint[] Effect)
{
    public static FeatureDetails None { get; } = new(0, [], null, []);
}

/// <summary>The parts of a result that no selection needs, and that are made when one of them is first asked for.</summary>
/// <param name="Features">By name. A feature with nothing to say may be left out.</param>
/// <param name="Interactions">Those between the features that the fit kept.</param>
internal sealed record ResultDetails(Dictionary<string, FeatureDetails> Features, VarProInteraction[] Interactions)
{
    /// <summary>Null once the result has been saved and loaded, or if the fit ran out of time.</summary>
    public ExplanationModel? Explanation { get; init; }
}
