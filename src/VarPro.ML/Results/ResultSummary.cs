using Microsoft.ML;
using VarPro.ML.Evaluation;
using VarPro.ML.Explain;

namespace VarPro.ML.Results;

/// <summary>The vector whose slots were scored, and the column that receives the kept ones.</summary>
internal sealed record VectorInput(string Column, string Output, int Width);

/// <summary>A set of features that the fit scored on held-out rows. Its members are a stored format.</summary>
/// <param name="Cutoff">The cutoff that chose it.</param>
/// <param name="Ranks">The features' ranks, ascending.</param>
/// <param name="Skill">Their skill.</param>
/// <param name="StandardError">That of its difference from the skill of all.</param>
/// <param name="Optimism">What was taken off their skill, because the rows that scored them also chose them.</param>
internal sealed record MeasuredSet(string Cutoff, int[] Ranks, double Skill, double StandardError, double Optimism);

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

/// <summary>What the user's metric says of the set that the fit kept. Its members are a stored format.</summary>
/// <param name="Name">The metric.</param>
/// <param name="HigherIsBetter">Its direction.</param>
/// <param name="Cutoff">The cutoff that chose the set.</param>
/// <param name="Ranks">The features' ranks, ascending.</param>
/// <param name="WithAll">The metric with all the usable features.</param>
/// <param name="WithKept">The metric with these.</param>
/// <param name="StandardError">That of the difference.</param>
internal sealed record JudgedSummary(
    string Name,
    bool HigherIsBetter,
    string Cutoff,
    int[] Ranks,
    double WithAll,
    double WithKept,
    double StandardError
)
{
    public static JudgedSummary Of(Verdict verdict, VarProCutoff cutoff, int[] ranks)
    {
        VarProComparison own = verdict.Comparison;
        return new(own.MetricName, verdict.Grading.Sign > 0, cutoff.ToString(), ranks, own.WithAll, own.WithKept, own.StandardError);
    }

    public VarProComparison Comparison() => new(Name, HigherIsBetter, WithAll, WithKept, StandardError);
}

/// <summary>What cross-validation found.</summary>
/// <param name="Z0">The validated cutoff; 0 keeps every usable feature.</param>
/// <param name="Curve">The skill by number of features, from none to all.</param>
/// <param name="BentCurve">The same for the bent label, which the cutoffs go by if outliers swamp the other; else null.</param>
/// <param name="Caution">A warning that goes with the validated cutoff alone.</param>
internal sealed record ValidationSummary(double Z0, VarProSkillPoint[] Curve, VarProSkillPoint[]? BentCurve, string? Caution)
{
    /// <summary>The ranks of features below the validated cutoff that it keeps for new rows like the fitted ones.</summary>
    public int[] AlsoKept { get; init; } = [];

    public MeasuredSet[] Sets { get; init; } = [];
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
    VarProErrorPoint[] ErrorCurve,
    VectorInput? Vector,
    ValidationSummary? Validation
)
{
    /// <summary>The setting that names the vector, if the selection encoded its columns.</summary>
    public const string EncodedSetting = "encodedAs";

    public GuessSummary? Guess { get; init; }

    public JudgedSummary? Metric { get; init; }

    public Lazy<ResultDetails> Details { get; init; } = new(() => new ResultDetails([], []));

    /// <summary>Whether a later column of the same name hides one that the explainer reads.</summary>
    public bool ReadsHiddenColumns { get; init; }

    /// <summary>The steps of the chain before the selection, if the result was taken from one and its explainer needs them.</summary>
    public ITransformer[] EarlierSteps { get; init; } = [];

    /// <summary>A result that was loaded is saved again in the version that it came in.</summary>
    public int FormatVersion { get; init; } = ResultFile.FormatVersion;
}
