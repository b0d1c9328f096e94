namespace VarPro.ML.Input;

/// <summary>Every task as one thing: some outputs, each a standardised number a row.</summary>
/// <param name="Task">The task, never Auto.</param>
/// <param name="Names">The outputs as users see them. Two classes share one output, the second class's indicator.</param>
/// <param name="Observed">What guidance and the default statistic use: computed from the row's own label, with tails winsorized. Where the
/// features predict the tails, the labels as given follow.</param>
/// <param name="Plain">What the paper's score and the example rules use: g(Y) as it is, or its external estimate.</param>
internal sealed record Target(VarProTask Task, string[] Names, float[][] Observed, Output[] Plain)
{
    public SurvivalTimes? Survival { get; init; }

    /// <summary>The survival horizons, one for each output; empty for any other target.</summary>
    public double[] Horizons { get; init; } = [];

    public double LastHorizon => Horizons.Length > 0 ? Horizons[^1] : double.MaxValue;

    public int Outputs => Plain.Length;

    /// <summary>By output, what a step of a winsorized label is worth in the plain one; empty for classes and survival.</summary>
    public double[] WinsorizedScales { get; init; } = [];

    /// <summary>Whether winsorizing changed some label by much.</summary>
    public bool HasLongTail { get; init; }

    /// <summary>Whether the observed outputs are the winsorized labels, and then the same as given.</summary>
    public bool FollowsTails => Observed.Length > Outputs;

    /// <summary>Whether there is a long tail that the outputs do not follow.</summary>
    public bool HasOutliers => HasLongTail && !FollowsTails;

    /// <summary>Empty unless the label is one of classes.</summary>
    public string[] Classes => Task != VarProTask.Classification ? [] : Names is [var only] ? [$"not {only}", only] : Names;

    public float[][] PlainValues => Array.ConvertAll(Plain, output => output.Values);

    public Target WithTails() => this with { Observed = [.. Observed, .. PlainValues] };

    /// <summary>The same target, following its tails if another does.</summary>
    public Target Like(Target other) => other.FollowsTails && !FollowsTails ? WithTails() : this;

    /// <summary>The target of some rows alone, in the same units.</summary>
    public Target Among(int[] rows, float[] weights)
    {
        T[] Some<T>(T[] values) => Array.ConvertAll(rows, row => values[row]);
        return this with
        {
            Observed = Array.ConvertAll(Observed, Some),
            Plain = Array.ConvertAll(Plain, output => output with { Values = Some(output.Values) }),
            Survival = Survival is { } times ? new SurvivalTimes(Some(times.Time), Some(times.IsEvent), weights) : null,
        };
    }

    public string NameOf(int output) => Names[Names.Length - Outputs + output];
}
