using VarPro.ML.Survival;

namespace VarPro.ML.Targets;

/// <summary>Every task as one thing: some outputs, each a standardised number a row.</summary>
/// <param name="Task">The task, never Auto.</param>
/// <param name="Names">The outputs as users see them. Two classes share one output, the second class's indicator.</param>
/// <param name="Observed">What guidance and the default statistic use: computed from the row's own label, with tails bounded.</param>
/// <param name="Plain">What the paper's score and the example rules use: g(Y) as it is, or its external estimate.</param>
internal sealed record Target(VarProTask Task, string[] Names, float[][] Observed, Output[] Plain)
{
    public SurvivalTimes? Survival { get; init; }

    /// <summary>The survival horizons, one for each output; empty for any other target.</summary>
    public double[] Horizons { get; init; } = [];

    public double LastHorizon => Horizons.Length > 0 ? Horizons[^1] : double.MaxValue;

    public int Outputs => Observed.Length;

    public float[][] PlainValues => Array.ConvertAll(Plain, output => output.Values);

    public string NameOf(int output) => Names[Names.Length - Outputs + output];
}
