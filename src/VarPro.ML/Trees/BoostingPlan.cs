namespace VarPro.ML.Trees;

/// <summary>The rounds of a boosted model.</summary>
/// <param name="Sampler">The columns that its trees try.</param>
internal sealed record BoostingPlan(ColumnSampler Sampler)
{
    public int Rounds { get; init; } = Boosting.Rounds;

    public double LearningRate { get; init; } = Boosting.LearningRate;

    /// <summary>Rounds that come first, so that the others get only what these leave.</summary>
    public int FirstRounds { get; init; }

    /// <summary>The columns of those rounds; null gives each of them the one column that splits best.</summary>
    public ColumnSampler? FirstSampler { get; init; }
}
