using System.Text.Json;
using System.Text.Json.Serialization;
using VarPro.ML.Explain;

namespace VarPro.ML.Results;

/// <summary>The result format that docs/file-formats.md describes. A member that can be null is left out when it is.</summary>
/// <remarks>
/// Members that only repeat what the others hold, such as the kept set's figures, are written for programs and never read.
/// </remarks>
internal sealed record StoredResult(
    int FormatVersion,
    string Task,
    string Method,
    string Label,
    string Cutoff,
    int Rows,
    long RowsRead,
    string[] Outputs,
    string[] Warnings,
    Dictionary<string, string> Settings,
    StoredError[] ErrorCurve,
    [property: JsonPropertyOrder(2)] StoredFeature[] Features
)
{
    public bool? CutoffValidated { get; init; }

    /// <summary>The last of the warnings, which hold only under this cutoff.</summary>
    public int CutoffWarnings { get; init; }

    public StoredComparison? Metric { get; init; }

    public StoredModelScore? ModelScore { get; init; }

    public double? LabelDeviation { get; init; }

    public StoredValidation? Validation { get; init; }

    public GuessSummary? Guess { get; init; }

    public StoredVector? Vector { get; init; }

    public string? EncodedAs { get; init; }

    public StoredInteraction[] Interactions { get; init; } = [];

    [JsonPropertyOrder(1)]
    public StoredPath? Path { get; init; }

    public static StoredResult Of(VarProResult result)
    {
        ResultSummary summary = result.Summary;
        return new StoredResult(
            ResultFile.FormatVersion,
            NameOf(summary.Task),
            NameOf(summary.Method),
            summary.Label,
            result.Cutoff.ToString(),
            summary.Rows,
            summary.RowsRead,
            summary.OutputNames,
            [.. result.Warnings],
            summary.Settings,
            Array.ConvertAll(summary.ErrorCurve, point => new StoredError(point.FeatureCount, point.Error, point.StandardError)),
            [.. result.Features.Select(StoredFeature.Of)]
        )
        {
            CutoffValidated = result.IsCutoffValidated,
            CutoffWarnings = result.Cut.Warnings.Length,
            Metric = StoredComparison.Of(result.Comparison),
            ModelScore = summary.ModelScore is { } score ? new(score.MetricName, score.Value, score.StandardError) : null,
            LabelDeviation = summary.LabelDeviation,
            Validation = summary.SkillCurve.Length > 0 ? StoredValidation.Of(result) : null,
            Guess = summary.Guess,
            Vector = summary.Vector is { } vector ? new(vector.Column, vector.Output, vector.Width) : null,
            EncodedAs = summary.EncodedAs,
            Interactions = Array.ConvertAll(summary.Details.Value.Interactions, StoredInteraction.Of),
            Path = result.Path is { } path ? StoredPath.Of(path) : null,
        };
    }

    public static string NameOf(Enum value) => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    public static T Named<T>(string text, string field)
        where T : struct, Enum =>
        Enum.TryParse(text, ignoreCase: true, out T value) && Enum.IsDefined(value)
            ? value
            : throw new JsonException($"'{text}' is not a {field}");

    /// <summary>The result as it was stored. No cutoff is applied again.</summary>
    public VarProResult Result()
    {
        var details = new ResultDetails(
            Features.ToDictionary(feature => feature.Name, feature => feature.Details()),
            Array.ConvertAll(Interactions, pair => new VarProInteraction(pair.First, pair.Second, pair.Strength))
        );
        VarProPath? path = Path?.Path();
        var summary = new ResultSummary(
            Named<VarProTask>(Task, "task"),
            Named<VarProMethod>(Method, "method"),
            Label,
            Rows,
            RowsRead,
            Outputs,
            Settings,
            Warnings[..^CutoffWarnings],
            Vector is null ? null : new VectorInput(Vector.Input, Vector.Output, Vector.Width)
        )
        {
            Path = new(() => path),
            Sets = Array.ConvertAll(Validation?.Sets ?? [], set => set.Set()),
            SkillCurve = Array.ConvertAll(Validation?.Curve ?? [], point => point.Point()),
            ErrorCurve = Array.ConvertAll(ErrorCurve, point => new VarProErrorPoint(point.FeatureCount, point.Error, point.StandardError)),
            ModelScore = ModelScore is null ? null : new(ModelScore.Metric, ModelScore.Value, ModelScore.StandardError),
            LabelDeviation = LabelDeviation,
            Guess = Guess,
            EncodedAs = EncodedAs,
            Details = new(() => details),
        };
        VarProFeature[] features = Array.ConvertAll(Features, stored => stored.Feature().With(stored.Selected, stored.Reason));
        return new VarProResult(summary, new Cut(VarProCutoff.Parse(Cutoff), features, Warnings[^CutoffWarnings..]));
    }
}

internal sealed record StoredVector(string Input, string Output, int Width);

internal sealed record StoredModelScore(string Metric, double Value, double StandardError);

internal sealed record StoredError(int FeatureCount, double Error, double StandardError);

internal sealed record StoredInteraction(string First, string Second, double Strength)
{
    public static StoredInteraction Of(VarProInteraction pair) => new(pair.First, pair.Second, pair.Strength);
}
