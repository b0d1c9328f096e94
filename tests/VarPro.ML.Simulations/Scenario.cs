namespace VarPro.ML.Simulations;

/// <summary>A named recipe for data sets.</summary>
public sealed record Scenario(string Name, Func<Random, Dataset> Make)
{
    public Dataset Draw(int seed) => Make(Draws.For(Name, seed));
}
