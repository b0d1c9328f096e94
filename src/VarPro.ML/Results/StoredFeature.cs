using System.Text.Json;
using System.Text.Json.Serialization;
using VarPro.ML.Explain;

namespace VarPro.ML.Results;

/// <summary>A feature in the result format.</summary>
internal sealed record StoredFeature(
    string Name,
    int Rank,
    double Importance,
    bool Selected,
    string Reason,
    string Status,
    bool SplitOn,
    double StandardError,
    double PaperScore,
    double[] ImportanceByOutput,
    string[] Inputs,
    int[] Slots,
    [property: JsonPropertyOrder(1)] StoredRule[] StrongestRules
)
{
    public double? Share { get; init; }

    public double? Cost { get; init; }

    public double? ModelLoss { get; init; }

    public double? ModelLossStandardError { get; init; }

    public double? SlotSize { get; init; }

    public bool? AlwaysKept { get; init; }

    /// <summary>Why a feature that is kept all the same could not be scored.</summary>
    public string? SetAside { get; init; }

    public double? PValue { get; init; }

    public double? QValue { get; init; }

    public Finding? Unguarded { get; init; }

    public string[] StandIns { get; init; } = [];

    public double? Frequency { get; init; }

    public Turns? TakesTurns { get; init; }

    public string? EffectAxis { get; init; }

    public StoredEffect[] Effect { get; init; } = [];

    public StoredEffect[]? TopValues { get; init; }

    public static StoredFeature Of(VarProFeature feature) =>
        new(
            feature.Name,
            feature.Rank,
            feature.Importance,
            feature.Selected,
            feature.Reason,
            StoredResult.NameOf(feature.Status),
            feature.StatusIfDropped == FeatureStatus.BelowCutoff,
            feature.StandardError,
            feature.PaperScore,
            [.. feature.ImportanceByOutput],
            [.. feature.Inputs],
            [.. feature.Slots],
            [.. feature.StrongestRules.Select(rule =>
                new StoredRule(rule.Text, rule.Output, rule.Rows, rule.MeanInside, rule.MeanReleased)
            )]
        )
        {
            Share = feature.Share,
            Cost = feature.Cost == 1 ? null : feature.Cost,
            ModelLoss = feature.ModelLoss,
            ModelLossStandardError = feature.ModelLossStandardError,
            SlotSize = feature.SlotSize,
            AlwaysKept = feature.IsAlwaysKept ? true : null,
            SetAside = feature is { Selected: true, IsUsable: false } ? StoredResult.NameOf(feature.StatusIfDropped) : null,
            PValue = feature.PValue,
            QValue = feature.QValue,
            Unguarded = feature.Unguarded,
            StandIns = [.. feature.StandIns],
            Frequency = feature.Frequency,
            TakesTurns = feature.Turns,
            EffectAxis = feature.EffectAxis,
            Effect = [.. feature.Effect.Select(StoredEffect.Of)],
            TopValues = feature.TopValues.Count == 0 ? null : [.. feature.TopValues.Select(StoredEffect.Of)],
        };

    public VarProFeature Feature()
    {
        FeatureStatus status = StoredResult.Named<FeatureStatus>(SetAside ?? Status, "status");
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
            StandIns = StandIns,
            IsAlwaysKept = AlwaysKept == true,
            Cost = Cost ?? 1,
            SlotSize = SlotSize,
            ModelLoss = ModelLoss,
            ModelLossStandardError = ModelLossStandardError,
            ImportanceByOutput = ImportanceByOutput,
            Inputs = Inputs,
            Slots = Slots,
            TopValues = Array.ConvertAll(TopValues ?? [], point => point.Point()),
        };
    }

    public FeatureDetails Details() =>
        new(
            PaperScore,
            [.. StrongestRules.Select(rule =>
                new VarProRuleExample(rule.Text, rule.Output, rule.Rows, rule.MeanInside, rule.MeanReleased)
            )],
            EffectAxis,
            Array.ConvertAll(Effect, point => point.Point())
        );
}

internal sealed record StoredRule(string Text, string Output, int Rows, double MeanInside, double MeanReleased);

/// <summary>Its value is a number, a category, or null for missing.</summary>
internal sealed record StoredEffect(
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] object? Value,
    double Effect,
    double Low,
    double High,
    int Rows,
    string Output,
    DateTime? Date = null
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
