using Microsoft.ML;
using VarPro.ML.Explain;

namespace VarPro.ML.Results;

/// <summary>The vector whose slots were scored, and the column that receives the kept ones.</summary>
internal sealed record VectorInput(string Column, string Output, int Width);

/// <summary>What a feature has if new rows are like the fitted ones. Its members are a stored format.</summary>
internal sealed record Finding(double Importance, double? QValue);

/// <summary>A guess that rows belong together. Its members are a stored format.</summary>
/// <param name="Warning">Both readings' skills and options.</param>
/// <param name="AtStake">The ranks of the features that the readings disagree about under any cutoff.</param>
internal sealed record GuessSummary(string Warning, int[] AtStake);

/// <summary>The near copies that a feature takes turns with in resamples. Its members are a stored format.</summary>
/// <param name="With">Their names.</param>
/// <param name="Frequency">The share of the resamples that kept it or one of them.</param>
internal sealed record Turns(string[] With, double Frequency);

/// <summary>What is known of how well some features predict. Whatever was not measured is null.</summary>
/// <param name="Comparison">The path's metric, with them and with all the features.</param>
/// <param name="Skill">Their skill, by our own learner.</param>
/// <param name="SkillError">The standard error of its difference from the skill of all.</param>
internal sealed record SetFigures(VarProComparison? Comparison, double? Skill, double? SkillError);

/// <summary>A set of features that a fit chose by measuring, which no later cut could work out again.</summary>
/// <param name="Cutoff">The cutoff that it was chosen for.</param>
/// <param name="Ranks">The features' ranks, ascending.</param>
/// <param name="Figures">How well they predict.</param>
internal sealed record ChosenSet(VarProCutoff Cutoff, int[] Ranks, SetFigures Figures)
{
    /// <summary>The ranks of those that are kept only because the rows cannot rule them out.</summary>
    public int[] Unproven { get; init; } = [];

    /// <summary>A warning that goes with those.</summary>
    public string? Caution { get; init; }
}

/// <summary>The parts of a result that no cutoff changes.</summary>
internal sealed record ResultSummary(
    VarProTask Task,
    VarProMethod Method,
    string Label,
    int Rows,
    long RowsRead,
    string[] OutputNames,
    Dictionary<string, string> Settings,
    string[] Warnings,
    VectorInput? Vector
)
{
    public Lazy<VarProPath?> Path { get; init; } = new(() => null);

    /// <summary>The set of the fit's own cutoff, and that of the default.</summary>
    public ChosenSet[] Sets { get; init; } = [];

    public VarProSkillPoint[] SkillCurve { get; init; } = [];

    public VarProErrorPoint[] ErrorCurve { get; init; } = [];

    /// <summary>
    /// The standard deviation of the held-out labels, which turns RMSE and R squared into each other; null for other labels.
    /// </summary>
    public double? LabelDeviation { get; init; }

    public VarProModelScore? ModelScore { get; init; }

    public GuessSummary? Guess { get; init; }

    /// <summary>The name of the vector, if the selection encoded its columns.</summary>
    public string? EncodedAs { get; init; }

    public Lazy<ResultDetails> Details { get; init; } = new(() => new ResultDetails([], []));

    /// <summary>Whether a later column of the same name hides one that the explainer reads.</summary>
    public bool ReadsHiddenColumns { get; init; }

    /// <summary>The steps of the chain before the selection, if the result was taken from one and its explainer needs them.</summary>
    public ITransformer[] EarlierSteps { get; init; } = [];

    public ChosenSet? SetOf(VarProCutoff cutoff) => Array.Find(Sets, set => set.Cutoff.IsSameAs(cutoff));
}
