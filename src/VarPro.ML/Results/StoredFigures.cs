using VarPro.ML.Evaluation;

namespace VarPro.ML.Results;

/// <summary>The path in the result format.</summary>
internal sealed record StoredPath(string Metric, bool HigherIsBetter, double WithAll, StoredStep[] Steps)
{
    public double? SkillUnit { get; init; }

    public bool? Winsorized { get; init; }

    public double? LossOfNone { get; init; }

    public static StoredPath Of(VarProPath path) =>
        new(path.MetricName, path.HigherIsBetter, path.WithAll, [.. path.Steps.Select(StoredStep.Of)])
        {
            SkillUnit = path.SkillUnit,
            Winsorized = path.IsWinsorized ? true : null,
            LossOfNone = path.LossOfNone,
        };

    public VarProPath Path() =>
        new(Metric, HigherIsBetter, WithAll, Array.ConvertAll(Steps, step => step.Step()))
        {
            SkillUnit = SkillUnit,
            IsWinsorized = Winsorized == true,
            LossOfNone = LossOfNone,
        };
}

internal sealed record StoredStep(string Feature, double Value, double StandardError, bool Measured, double Loss, double LossError)
{
    public static StoredStep Of(VarProPathStep step) =>
        new(step.Feature, step.Value, step.StandardError, step.IsMeasured, step.Loss.Loss, step.Loss.StandardError);

    public VarProPathStep Step() => new(Feature, Value, StandardError, new SkillLoss(Loss, LossError), Measured);
}

internal sealed record StoredComparison(string Name, bool HigherIsBetter, double WithAll, double WithKept, double StandardError)
{
    public static StoredComparison? Of(VarProComparison? figures) =>
        figures is null ? null : new(figures.MetricName, figures.HigherIsBetter, figures.WithAll, figures.WithKept, figures.StandardError);

    public VarProComparison Comparison() => new(Name, HigherIsBetter, WithAll, WithKept, StandardError);
}

internal sealed record StoredSet(
    string Cutoff,
    int[] Ranks,
    double? Skill = null,
    double? StandardError = null,
    StoredComparison? Metric = null,
    int[]? Unproven = null,
    string? Caution = null
)
{
    public static StoredSet Of(ChosenSet set) =>
        new(set.Cutoff.ToString(), set.Ranks, set.Figures.Skill, set.Figures.SkillError, StoredComparison.Of(set.Figures.Comparison))
        {
            Unproven = set.Unproven.Length > 0 ? set.Unproven : null,
            Caution = set.Caution,
        };

    public ChosenSet Set() =>
        new(VarProCutoff.Parse(Cutoff), Ranks, new SetFigures(Metric?.Comparison(), Skill, StandardError))
        {
            Unproven = Unproven ?? [],
            Caution = Caution,
        };
}

internal sealed record StoredSkill(int FeatureCount, double Skill, double StandardError)
{
    public static StoredSkill Of(VarProSkillPoint point) => new(point.FeatureCount, point.Skill, point.StandardError);

    public VarProSkillPoint Point() => new(FeatureCount, Skill, StandardError);
}

internal sealed record StoredValidation(StoredSet[] Sets, StoredSkill[] Curve)
{
    public double? SkillWithSelected { get; init; }

    public double? SkillWithAll { get; init; }

    public bool? SkillMeasured { get; init; }

    public double? Cost { get; init; }

    public double? CostStandardError { get; init; }

    public static StoredValidation Of(VarProResult result) =>
        new([.. result.Summary.Sets.Select(StoredSet.Of)], [.. result.SkillCurve.Select(StoredSkill.Of)])
        {
            SkillWithSelected = result.SkillWithSelected,
            SkillWithAll = result.SkillWithAll,
            SkillMeasured = result.IsSkillMeasured,
            Cost = result.SkillWithAll - result.SkillWithSelected,
            CostStandardError = result.CostStandardError,
        };
}
