using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using VarPro.ML.Input;
using static System.FormattableString;

namespace VarPro.ML.Results;

/// <summary>
/// Writes and reads a result. What a file says was selected is believed. Unknown fields are skipped, and damage is refused.
/// </summary>
internal static class ResultFile
{
    public const int FormatVersion = 6;

    // Nobody reads more features than this by eye, and indenting doubles a file.
    private const int MostIndented = 1000;

    private static readonly string[] NeverNegative =
    [
        "importance", "share", "frequency", "standardError", "paperScore", "pValue", "qValue", "error", "strength", "cutoffWarnings",
    ];

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        WriteIndented = true,
        RespectRequiredConstructorParameters = true,
    };

    private static readonly JsonSerializerOptions Compact = new(Json) { WriteIndented = false };

    public static string Write(VarProResult result) =>
        JsonSerializer.Serialize(StoredResult.Of(result), result.Features.Count > MostIndented ? Compact : Json);

    public static VarProResult Read(string json)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            JsonElement root = document.RootElement;
            int version = root.GetProperty("formatVersion").GetInt32();
            if (version is < 1 or > FormatVersion)
            {
                throw new VarProException(
                    Invariant($"The result has format version {version}, and this release reads versions 1 to {FormatVersion}. ")
                        + "Update VarPro.ML."
                );
            }
            CheckValues(root, "result");
            StoredResult stored = version < FormatVersion
                ? ResultMigration.Migrate(JsonObject.Create(root)!, Json)
                : root.Deserialize<StoredResult>(Json)!;
            VarProResult result = stored.Result();
            return FaultIn(result) is { } fault ? throw new JsonException(fault) : result;
        }
        catch (Exception error)
            when (error is JsonException or FormatException or ArgumentException or KeyNotFoundException
                or (InvalidOperationException and not VarProException))
        {
            throw new VarProException(
                $"This is not a whole VarPro result: {error.Message.TrimEnd('.')}. "
                    + "Use a file written by VarProResult.Save or by varpro select --format json.",
                error
            );
        }
    }

    /// <summary>The serializer would take any number, and a null in any place. Only an effect's value can be null, for missing.</summary>
    private static void CheckValues(JsonElement value, string name)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Null when name != "value":
                throw new JsonException($"the field \"{name}\" is null");
            case JsonValueKind.Number when !double.IsFinite(value.GetDouble()):
                throw new JsonException($"{value} is not a finite number");
            case JsonValueKind.Number when value.GetDouble() < 0 && NeverNegative.Contains(name):
                throw new JsonException($"the field \"{name}\" is negative");
            case JsonValueKind.Array:
                foreach (JsonElement item in value.EnumerateArray())
                    CheckValues(item, name);
                break;
            case JsonValueKind.Object:
                foreach (JsonProperty field in value.EnumerateObject())
                    CheckValues(field.Value, field.Name);
                break;
        }
    }

    /// <summary>Null if the parts fit together.</summary>
    private static string? FaultIn(VarProResult result)
    {
        (ResultSummary summary, VarProFeature[] features) = (result.Summary, result.Cut.Features);
        if (features is not [{ IsUsable: true }, ..] || features.Where((feature, index) => feature.Rank != index + 1).Any())
            return "its features are not ranked from 1";
        VarProSkillPoint[] curve = summary.SkillCurve;
        bool rises = curve.Zip(curve.Skip(1)).All(pair => pair.First.FeatureCount < pair.Second.FeatureCount);
        if (curve.Length > 0 && (!rises || curve is not [{ FeatureCount: 0 }, _, ..] || curve[^1].FeatureCount > features.Length))
            return "its curve of skill does not rise from 0 features to all";
        HashSet<string> usable = [.. features.Where(feature => feature.IsUsable).Select(feature => feature.Name)];
        if (result.Path?.Steps.All(step => usable.Remove(step.Feature)) == false)
            return "its path repeats a feature, or has one that is not usable";
        if (summary.Details.Value.Interactions.Any(pair => features.Count(each => each.Name == pair.First || each.Name == pair.Second) < 2))
            return "an interaction names a feature that it does not have";
        if (summary.Sets.SelectMany(set => set.Ranks).Concat(summary.Guess?.AtStake ?? []).Any(rank => rank < 1 || rank > features.Length))
            return "a list of ranks has one that no feature has";
        if (features.Any(feature => feature.JointFrequency > 1 || feature.Frequency > feature.JointFrequency))
            return "a frequency is above 1, or above that with the near copies";
        VectorInput? vector = summary.Vector;
        if (vector is { Width: < 1 or > InputVariable.MostWidth })
            return Invariant($"its vector has width {vector.Width}");
        VarProFeature? misfit = Array.Find(features, feature =>
            feature.Inputs.Count == 0
            || feature.ImportanceByOutput.Count != summary.OutputNames.Length
            || feature.Importance > features[0].Importance
            || feature.Cost < 0
            || feature.PValue is null != feature.QValue is null
            || feature.Slots.Count != (vector is null ? 0 : feature.Inputs.Count)
            || feature.Slots.Any(slot => slot < 0 || slot >= vector?.Width)
        );
        return misfit is null ? null : $"the importance, cost, inputs or slots of '{misfit.Name}' do not fit the rest";
    }
}
