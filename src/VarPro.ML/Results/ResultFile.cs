using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using VarPro.ML.Input;
using static System.FormattableString;

namespace VarPro.ML.Results;

/// <summary>Writes and reads a result. Unknown fields are skipped, and anything damaged is refused.</summary>
internal static class ResultFile
{
    public const int FormatVersion = 5;

    // Nobody reads more features than this by eye, and indenting doubles a file.
    private const int MostIndented = 1000;

    private static readonly string[] NeverNegative =
    [
        "importance", "share", "frequency", "standardError", "paperScore", "pValue", "qValue", "z0", "error", "strength",
    ];
    private static readonly ConcurrentDictionary<Type, (string Name, Type Type, bool IsNeeded)[]> Fields = new();

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        WriteIndented = true,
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
            if (root.TryGetProperty("formatVersion", out JsonElement field) && field.GetInt32() is (< 1 or > FormatVersion) and var version)
            {
                throw new VarProException(
                    Invariant($"The result has format version {version}, and this release reads versions 1 to {FormatVersion}. ")
                        + "Update VarPro.ML."
                );
            }
            CheckFields(root, typeof(StoredResult), "result");
            return ResultOf(root.Deserialize<StoredResult>(Json)!);
        }
        catch (Exception error)
            when (error is JsonException or FormatException or ArgumentException or (InvalidOperationException and not VarProException))
        {
            throw new VarProException(
                $"This is not a whole VarPro result: {error.Message.TrimEnd('.')}. "
                    + "Use a file written by VarProResult.Save or by varpro select --format json.",
                error
            );
        }
    }

    /// <summary>The serializer would fill a missing or null field with a default, and take any number.</summary>
    private static void CheckFields(JsonElement value, Type type, string name)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Null when type != typeof(object):
                throw new JsonException($"the field \"{name}\" is null");
            case JsonValueKind.Number when !double.IsFinite(value.GetDouble()):
                throw new JsonException($"{value} is not a finite number");
            case JsonValueKind.Number when value.GetDouble() < 0 && NeverNegative.Contains(name):
                throw new JsonException($"the field \"{name}\" is negative");
            case JsonValueKind.Array when type.IsArray:
                foreach (JsonElement item in value.EnumerateArray())
                    CheckFields(item, type.GetElementType()!, name);
                break;
            case JsonValueKind.Object when type == typeof(Dictionary<string, string>):
                foreach (JsonProperty setting in value.EnumerateObject())
                    CheckFields(setting.Value, typeof(string), setting.Name);
                break;
            case JsonValueKind.Object when type.Namespace == typeof(StoredResult).Namespace && !type.IsArray:
                foreach ((string own, Type ofField, bool isNeeded) in Fields.GetOrAdd(type, FieldsOf))
                {
                    if (value.TryGetProperty(own, out JsonElement inner))
                        CheckFields(inner, ofField, own);
                    else if (isNeeded)
                        throw new JsonException($"the field \"{own}\" is missing");
                }
                break;
        }
    }

    private static (string, Type, bool)[] FieldsOf(Type type) =>
        Array.ConvertAll(type.GetProperties(), property =>
            (
                JsonNamingPolicy.CamelCase.ConvertName(property.Name),
                property.PropertyType,
                new NullabilityInfoContext().Create(property).ReadState == NullabilityState.NotNull
                    || property.PropertyType == typeof(object)
            )
        );

    private static VarProResult ResultOf(StoredResult stored)
    {
        ResultSummary summary = stored.Summary();
        VarProFeature[] features = Array.ConvertAll(stored.Features, feature => feature.Feature());
        if (FaultIn(summary, features) is { } fault)
            throw new JsonException(fault);
        VarProCutoff cutoff = VarProCutoff.Parse(stored.Cutoff);
        if (stored is { Validation: not null, CutoffValidated: null })
            throw new JsonException("the field \"cutoffValidated\" is missing");
        bool isValidated = stored is { Validation: not null, CutoffValidated: true };
        var result = new VarProResult(summary, features, isValidated ? VarProCutoff.Validated.Within(cutoff.Bounds) : cutoff);
        if (isValidated && result.Cutoff.ToString() != cutoff.ToString())
            throw new JsonException($"its cutoff is {cutoff}, but validation chose {result.Cutoff}");
        foreach (VarProFeature feature in result.Features.Where(feature => feature.Selected != stored.Features[feature.Rank - 1].Selected))
        {
            throw new VarProException(
                $"The result's \"selected\" field for '{feature.Name}' disagrees with its cutoff, {result.Cutoff}. "
                    + "Undo the edit, and apply another cutoff instead."
            );
        }
        return result;
    }

    /// <summary>Null if the parts fit together.</summary>
    private static string? FaultIn(ResultSummary summary, VarProFeature[] features)
    {
        if (features is not [{ IsUsable: true }, ..] || features.Where((feature, index) => feature.Rank != index + 1).Any())
            return "its features are not ranked from 1";
        foreach (
            VarProSkillPoint[] curve in new[] { summary.Validation?.Curve, summary.Validation?.BentCurve }.OfType<VarProSkillPoint[]>()
        )
        {
            bool rises = curve.Zip(curve.Skip(1)).All(pair => pair.First.FeatureCount < pair.Second.FeatureCount);
            if (!rises || curve is not [{ FeatureCount: 0 }, _, ..])
                return "its curve of skill does not rise from 0 features";
            if (curve[^1].FeatureCount > features.Length)
                return "its curve of skill has more features than it does";
        }
        if (summary.Details.Value.Interactions.Any(pair => features.Count(own => own.Name == pair.First || own.Name == pair.Second) < 2))
            return "an interaction names a feature that it does not have";
        MeasuredSet[] sets = summary.Validation?.Sets ?? [];
        int[]?[] lists = [.. sets.Select(set => set.Ranks), summary.Validation?.AlsoKept, summary.Guess?.AtStake, summary.Metric?.Ranks];
        if (lists.SelectMany(ranks => ranks ?? []).Any(rank => rank < 1 || rank > features.Length))
            return "a list of ranks has one that no feature has";
        Array.ForEach(sets, set => VarProCutoff.Parse(set.Cutoff));
        if (features.Any(own => own.JointFrequency > 1 || own.Frequency > own.JointFrequency))
            return "a frequency is above 1, or above that with the near copies";
        VectorInput? vector = summary.Vector;
        if (vector is { Width: < 1 or > InputVariable.MostWidth })
            return Invariant($"its vector has width {vector.Width}");
        VarProFeature? misfit = Array.Find(features, feature =>
            feature.Inputs.Count == 0
            || feature.ImportanceByOutput.Count != summary.OutputNames.Length
            || feature.Importance > features[0].Importance
            || feature.PValue is null != feature.QValue is null
            || feature.Slots.Count != (vector is null ? 0 : feature.Inputs.Count)
            || feature.Slots.Any(slot => slot < 0 || slot >= vector?.Width)
        );
        return misfit is null ? null : $"the importance, inputs or slots of '{misfit.Name}' do not fit the rest";
    }
}
