using System.Text;
using System.Text.Json;

namespace VarPro.ML.Results;

/// <summary>Writes the result format that docs/file-formats.md describes.</summary>
internal static class ResultWriter
{
    public const int FormatVersion = 3;

    public static string Write(VarProResult result)
    {
        using var stream = new MemoryStream();
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true }))
        {
            FitSummary summary = result.Summary;
            json.WriteStartObject();
            json.WriteNumber("formatVersion", summary.FormatVersion);
            json.WriteString("task", Name(summary.Task.ToString()));
            json.WriteString("method", Name(summary.Method.ToString()));
            json.WriteString("label", summary.Label);
            json.WriteString("cutoff", result.Cutoff.ToString());
            if (summary.Validation is { } validation)
                WriteValidation(json, result, validation);
            json.WriteNumber("rows", summary.Rows);
            json.WriteNumber("rowsRead", summary.RowsRead);
            WriteArray(json, "outputs", summary.OutputNames, json.WriteStringValue);
            WriteArray(json, "warnings", result.Warnings, json.WriteStringValue);
            json.WriteStartObject("settings");
            foreach ((string key, string value) in summary.Settings)
                json.WriteString(key, value);
            json.WriteEndObject();
            if (summary.Vector is { } vector)
            {
                json.WriteStartObject("vector");
                json.WriteString("input", vector.Column);
                json.WriteString("output", vector.Output);
                json.WriteNumber("width", vector.Width);
                json.WriteEndObject();
            }
            WriteObjects(json, "errorCurve", summary.ErrorCurve, point =>
            {
                json.WriteNumber("featureCount", point.FeatureCount);
                json.WriteNumber("error", point.Error);
                json.WriteNumber("standardError", point.StandardError);
            });
            if (summary.FormatVersion > 2)
            {
                WriteObjects(json, "interactions", summary.Interactions, pair =>
                {
                    json.WriteString("first", pair.First);
                    json.WriteString("second", pair.Second);
                    json.WriteNumber("strength", pair.Strength);
                });
            }
            WriteObjects(json, "features", result.Features, feature => WriteFeature(json, feature, summary.FormatVersion));
            json.WriteEndObject();
        }
        return Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length);
    }

    private static void WriteValidation(Utf8JsonWriter json, VarProResult result, ValidationSummary validation)
    {
        json.WriteBoolean("cutoffValidated", result.IsCutoffValidated);
        json.WriteStartObject("validation");
        json.WriteNumber("skillWithSelected", result.SkillWithSelected!.Value);
        json.WriteNumber("skillWithAll", result.SkillWithAll!.Value);
        json.WriteNumber("z0", validation.Z0);
        WriteObjects(json, "curve", validation.Curve, point =>
        {
            json.WriteNumber("featureCount", point.FeatureCount);
            json.WriteNumber("skill", point.Skill);
            json.WriteNumber("standardError", point.StandardError);
        });
        json.WriteEndObject();
    }

    private static void WriteFeature(Utf8JsonWriter json, VarProFeature feature, int version)
    {
        json.WriteString("name", feature.Name);
        json.WriteNumber("rank", feature.Rank);
        json.WriteNumber("importance", feature.Importance);
        json.WriteBoolean("selected", feature.Selected);
        if (feature.IsAlwaysKept)
            json.WriteBoolean("alwaysKept", true);
        json.WriteString("status", Name(feature.Status.ToString()));
        json.WriteBoolean("splitOn", feature.StatusIfDropped == FeatureStatus.BelowCutoff);
        json.WriteNumber("standardError", feature.StandardError);
        json.WriteNumber("paperScore", feature.PaperScore);
        if (feature is { PValue: { } p, QValue: { } q })
        {
            json.WriteNumber("pValue", p);
            json.WriteNumber("qValue", q);
        }
        if (version > 1)
            WriteArray(json, "standIns", feature.StandIns, json.WriteStringValue);
        if (feature.EliminationRank is { } place)
            json.WriteNumber("eliminationRank", place);
        WriteArray(json, "importanceByOutput", feature.ImportanceByOutput, json.WriteNumberValue);
        WriteArray(json, "inputs", feature.Inputs, json.WriteStringValue);
        WriteArray(json, "slots", feature.Slots, json.WriteNumberValue);
        WriteObjects(json, "strongestRules", feature.StrongestRules, rule =>
        {
            json.WriteString("text", rule.Text);
            json.WriteString("output", rule.Output);
            json.WriteNumber("rows", rule.Rows);
            json.WriteNumber("meanInside", rule.MeanInside);
            json.WriteNumber("meanReleased", rule.MeanReleased);
        });
        if (feature.EffectAxis is { } axis)
            json.WriteString("effectAxis", axis);
        if (version > 2)
            WriteObjects(json, "effect", feature.Effect, point => WriteEffect(json, point));
    }

    private static void WriteEffect(Utf8JsonWriter json, VarProEffectPoint point)
    {
        if (point.Value is { } value)
            json.WriteNumber("value", value);
        else
            json.WriteString("value", point.Category);
        json.WriteNumber("effect", point.Effect);
        json.WriteNumber("low", point.Low);
        json.WriteNumber("high", point.High);
        json.WriteNumber("rows", point.Rows);
        json.WriteString("output", point.Output);
    }

    private static string Name(string member) => JsonNamingPolicy.CamelCase.ConvertName(member);

    private static void WriteArray<T>(Utf8JsonWriter json, string name, IReadOnlyList<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        for (int i = 0; i < items.Count; i++)
            write(items[i]);
        json.WriteEndArray();
    }

    private static void WriteObjects<T>(Utf8JsonWriter json, string name, IReadOnlyList<T> items, Action<T> writeMembers) =>
        WriteArray(json, name, items, item =>
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        });
}
