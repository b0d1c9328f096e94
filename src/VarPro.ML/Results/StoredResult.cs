using System.Text.Json;
using System.Text.Json.Serialization;
using VarPro.ML.Explain;
using VarPro.ML.Input;

namespace VarPro.ML.Results;

/// <summary>The result format that docs/file-formats.md describes. A member that can be null is left out when it is.</summary>
internal sealed record StoredResult(
    int FormatVersion,
    string Task,
    string Method,
    string Label,
    string Cutoff,
    bool? CutoffValidated,
    StoredValidation? Validation,
    JudgedSummary? Metric,
    GuessSummary? Guess,
    int Rows,
    long RowsRead,
    string[] Outputs,
    string[] Warnings,
    Dictionary<string, string> Settings,
    StoredVector? Vector,
    StoredError[] ErrorCurve,
    StoredInteraction[]? Interactions,
    StoredFeature[] Features
)
{
    public static StoredResult Of(VarProResult result)
    {
        ResultSummary summary = result.Summary;
        int version = summary.FormatVersion;
        return new StoredResult(
            version,
            NameOf(summary.Task),
            NameOf(summary.Method),
            summary.Label,
            result.Cutoff.ToString(),
            summary.Validation is null ? null : result.IsCutoffValidated,
            summary.Validation is { } validation ? StoredValidation.Of(validation, result) : null,
            summary.Metric,
            summary.Guess,
            summary.Rows,
            summary.RowsRead,
            summary.OutputNames,
            [.. result.Warnings],
            summary.Settings,
            summary.Vector is { } vector ? new(vector.Column, vector.Output, vector.Width) : null,
            Array.ConvertAll(summary.ErrorCurve, point => new StoredError(point.FeatureCount, point.Error, point.StandardError)),
            version < 3 ? null : Array.ConvertAll(summary.Details.Value.Interactions, StoredInteraction.Of),
            [.. result.Features.Select(feature => StoredFeature.Of(feature, version))]
        );
    }

    public static string NameOf(Enum value) => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    public static T Named<T>(string text, string field)
        where T : struct, Enum =>
        Enum.TryParse(text, ignoreCase: true, out T value) && Enum.IsDefined(value)
            ? value
            : throw new JsonException($"'{text}' is not a {field}");

    public ResultSummary Summary() =>
        new(
            Named<VarProTask>(Task, "task"),
            Named<VarProMethod>(Method, "method"),
            Label,
            Rows,
            RowsRead,
            Outputs,
            Settings,
            // The last warning of an empty selection belongs to its cutoff, and so do the caution and the warning of a guess.
            [
                .. Warnings
                    .SkipLast(Array.Exists(Features, feature => feature.Selected) ? 0 : 1)
                    .Where(warning => warning != Validation?.Caution)
                    .Where(warning => Guess is null || !warning.EndsWith(Guess.Warning, StringComparison.Ordinal)),
            ],
            Array.ConvertAll(ErrorCurve, point => new VarProErrorPoint(point.FeatureCount, point.Error, point.StandardError)),
            Vector is null ? null : new VectorInput(Vector.Input, Vector.Output, Vector.Width),
            Validation?.Summary()
        )
        {
            FormatVersion = FormatVersion,
            Metric = Metric,
            Guess = Guess,
            Details = new(Details),
        };

    private ResultDetails Details() =>
        new(
            Features.DistinctBy(feature => feature.Name).ToDictionary(feature => feature.Name, feature => feature.Details()),
            Array.ConvertAll(Interactions ?? [], pair => new VarProInteraction(pair.First, pair.Second, pair.Strength))
        );
}

internal sealed record StoredFeature(
    string Name,
    int Rank,
    double Importance,
    double? Share,
    double? Frequency,
    Turns? TakesTurns,
    bool Selected,
    bool? AlwaysKept,
    string Status,
    bool SplitOn,
    double StandardError,
    double PaperScore,
    double? PValue,
    double? QValue,
    Finding? Unguarded,
    string[]? StandIns,
    int? EliminationRank,
    double[] ImportanceByOutput,
    string[] Inputs,
    int[] Slots,
    StoredRule[] StrongestRules,
    string? EffectAxis,
    StoredEffect[]? Effect,
    StoredEffect[]? TopValues
)
{
    public static StoredFeature Of(VarProFeature feature, int version) =>
        new(
            feature.Name,
            feature.Rank,
            feature.Importance,
            feature.Share,
            feature.Frequency,
            feature.Turns,
            feature.Selected,
            feature.IsAlwaysKept ? true : null,
            StoredResult.NameOf(feature.Status),
            feature.StatusIfDropped == FeatureStatus.BelowCutoff,
            feature.StandardError,
            feature.PaperScore,
            feature.PValue,
            feature.QValue,
            feature.Unguarded,
            version < 2 ? null : [.. feature.StandIns],
            feature.EliminationRank,
            [.. feature.ImportanceByOutput],
            [.. feature.Inputs],
            [.. feature.Slots],
            [.. feature.StrongestRules.Select(own => new StoredRule(own.Text, own.Output, own.Rows, own.MeanInside, own.MeanReleased))],
            feature.EffectAxis,
            version < 3 ? null : [.. feature.Effect.Select(StoredEffect.Of)],
            feature.TopValues.Count == 0 ? null : [.. feature.TopValues.Select(StoredEffect.Of)]
        );

    public VarProFeature Feature()
    {
        FeatureStatus status = StoredResult.Named<FeatureStatus>(Status, "status");
        if (status == FeatureStatus.Selected)
            status = SplitOn ? FeatureStatus.BelowCutoff : FeatureStatus.NeverSplit;
        return new VarProFeature(Name, Rank, status)
        {
            Importance = Importance,
            Share = Share,
            Frequency = Frequency,
            Turns = TakesTurns,
            StandardError = StandardError,
            PValue = PValue,
            QValue = QValue,
            Unguarded = Unguarded,
            StandIns = StandIns ?? [],
            IsAlwaysKept = AlwaysKept == true,
            EliminationRank = EliminationRank,
            ImportanceByOutput = ImportanceByOutput,
            Inputs = Inputs,
            Slots = Slots,
            TopValues = Array.ConvertAll(TopValues ?? [], point => point.Point()),
        };
    }

    public FeatureDetails Details() =>
        new(
            PaperScore,
            [.. StrongestRules.Select(own => new VarProRuleExample(own.Text, own.Output, own.Rows, own.MeanInside, own.MeanReleased))],
            EffectAxis,
            Array.ConvertAll(Effect ?? [], point => point.Point())
        );
}

/// <summary>Its value is a number, a category, or null for missing.</summary>
internal sealed record StoredEffect(
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] object? Value,
    double Effect,
    double Low,
    double High,
    int Rows,
    string Output,
    DateTime? Date
)
{
    public static StoredEffect Of(VarProEffectPoint point) =>
        new((object?)point.Value ?? point.Category, point.Effect, point.Low, point.High, point.Rows, point.Output, point.Date);

    public VarProEffectPoint Point() =>
        new(Output, Rows, Effect)
        {
            Value = Value is JsonElement { ValueKind: JsonValueKind.Number } number ? number.GetDouble() : null,
            Category = Value is JsonElement { ValueKind: not JsonValueKind.Number } text ? text.GetString() : null,
            Date = Date,
            Low = Low,
            High = High,
        };
}

internal sealed record StoredSkill(int FeatureCount, double Skill, double StandardError)
{
    public static StoredSkill Of(VarProSkillPoint point) => new(point.FeatureCount, point.Skill, point.StandardError);

    public VarProSkillPoint Point() => new(FeatureCount, Skill, StandardError);
}

internal sealed record StoredValidation(
    double? SkillWithSelected,
    double? SkillWithAll,
    bool? SkillMeasured,
    double? Cost,
    double? CostStandardError,
    double Z0,
    int[]? AlsoKept,
    MeasuredSet[]? Sets,
    StoredSkill[] Curve,
    StoredSkill[]? BentCurve,
    string? Caution
)
{
    public static StoredValidation Of(ValidationSummary own, VarProResult result)
    {
        bool isCurrent = result.Summary.FormatVersion >= 5;
        return new(
            result.SkillWithSelected,
            result.SkillWithAll,
            isCurrent ? result.IsSkillMeasured : null,
            isCurrent ? result.SkillWithAll - result.SkillWithSelected : null,
            isCurrent ? result.CostStandardError : null,
            own.Z0,
            own.AlsoKept.Length > 0 ? own.AlsoKept : null,
            isCurrent ? own.Sets : null,
            [.. own.Curve.Select(StoredSkill.Of)],
            own.BentCurve?.Select(StoredSkill.Of).ToArray(),
            own.Caution
        );
    }

    public ValidationSummary Summary() =>
        new(Z0, [.. Curve.Select(point => point.Point())], BentCurve?.Select(point => point.Point()).ToArray(), Caution)
        {
            AlsoKept = AlsoKept ?? [],
            Sets = Sets ?? [],
        };
}

internal sealed record StoredVector(string Input, string Output, int Width);

internal sealed record StoredError(int FeatureCount, double Error, double StandardError);

internal sealed record StoredInteraction(string First, string Second, double Strength)
{
    public static StoredInteraction Of(VarProInteraction pair) => new(pair.First, pair.Second, pair.Strength);
}

internal sealed record StoredRule(string Text, string Output, int Rows, double MeanInside, double MeanReleased);
