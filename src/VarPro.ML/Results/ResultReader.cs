using System.Text.Json;
using VarPro.ML.Data;
using static System.FormattableString;

namespace VarPro.ML.Results;

/// <summary>Reads the result format. Unknown fields are skipped, and anything damaged is refused.</summary>
internal static class ResultReader
{
    public static VarProResult Read(string json)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return Read(document.RootElement);
        }
        catch (Exception error)
            when (error is JsonException or FormatException or ArgumentException or (InvalidOperationException and not VarProException))
        {
            throw Damaged(error.Message.TrimEnd('.'), error);
        }
    }

    private static VarProResult Read(JsonElement root)
    {
        int version = Field(root, "formatVersion").GetInt32();
        if (version is < 1 or > ResultWriter.FormatVersion)
        {
            throw new VarProException(
                Invariant(
                    $"The result has format version {version}, and this release reads versions 1 to {ResultWriter.FormatVersion}. Update VarPro.ML."
                )
            );
        }

        VectorInput? vector = root.TryGetProperty("vector", out JsonElement input)
            ? new VectorInput(Text(input, "input"), Text(input, "output"), Field(input, "width").GetInt32())
            : null;
        VarProFeature[] features = List(root, "features", ReadFeature);
        bool[] selected = List(root, "features", feature => Field(feature, "selected").GetBoolean());
        string[] warnings = List(root, "warnings", Text);
        var summary = new FitSummary(
            Named<VarProTask>(root, "task"),
            Named<VarProMethod>(root, "method"),
            Text(root, "label"),
            Field(root, "rows").GetInt32(),
            Field(root, "rowsRead").GetInt64(),
            List(root, "outputs", Text),
            Field(root, "settings").EnumerateObject().ToDictionary(setting => setting.Name, setting => Text(setting.Value)),
            // The last warning of an empty selection belongs to its cutoff.
            selected.Contains(true)
                ? warnings
                : [.. warnings.SkipLast(1)],
            List(root, "errorCurve", point => new VarProErrorPoint(
                Field(point, "featureCount").GetInt32(),
                Number(point, "error"),
                Number(point, "standardError")
            )),
            vector,
            root.TryGetProperty("validation", out JsonElement validation) ? ReadValidation(validation) : null
        )
        {
            FormatVersion = version,
            Interactions = root.TryGetProperty("interactions", out _)
                ? List(root, "interactions", pair => new VarProInteraction(
                    Text(pair, "first"),
                    Text(pair, "second"),
                    Number(pair, "strength")
                ))
                : [],
        };

        if (features is not [{ IsUsable: true }, ..] || features.Where((feature, index) => feature.Rank != index + 1).Any())
            throw Damaged("its features are not ranked from 1");
        if (summary.Validation?.Curve[^1].FeatureCount > features.Length)
            throw Damaged("its curve of skill has more features than it does");
        if (
            summary
                .Interactions.SelectMany(pair => new[] { pair.First, pair.Second })
                .Except(features.Select(feature => feature.Name))
                .Any()
        )
        {
            throw Damaged("an interaction names a feature that it does not have");
        }

        if (vector is { Width: < 1 or > InputVariable.MostWidth })
            throw Damaged(Invariant($"its vector has width {vector.Width}"));
        foreach (VarProFeature feature in features)
        {
            if (
                feature.Inputs.Count == 0
                || feature.ImportanceByOutput.Count != summary.OutputNames.Length
                || feature.Importance > features[0].Importance
                || feature.Slots.Count != (vector is null ? 0 : feature.Inputs.Count)
                || feature.Slots.Any(slot => slot < 0 || slot >= vector?.Width)
            )
            {
                throw Damaged($"the importance, inputs or slots of '{feature.Name}' do not fit the rest");
            }
        }
        VarProCutoff cutoff = VarProCutoff.Parse(Text(root, "cutoff"));
        bool isValidated = summary.Validation is not null && Field(root, "cutoffValidated").GetBoolean();
        var result = new VarProResult(summary, features, isValidated ? VarProCutoff.Validated : cutoff);
        if (isValidated && result.Cutoff.ToString() != cutoff.ToString())
            throw Damaged($"its cutoff is {cutoff}, but validation chose {result.Cutoff}");
        foreach (VarProFeature feature in result.Features.Where(feature => feature.Selected != selected[feature.Rank - 1]))
        {
            throw new VarProException(
                $"The result's \"selected\" field for '{feature.Name}' disagrees with its cutoff, {result.Cutoff}. "
                    + "Undo the edit, and apply another cutoff instead."
            );
        }

        return result;
    }

    private static ValidationSummary ReadValidation(JsonElement validation)
    {
        VarProSkillPoint[] curve = List(validation, "curve", point => new VarProSkillPoint(
            Field(point, "featureCount").GetInt32(),
            Finite(Field(point, "skill")),
            Number(point, "standardError")
        ));
        return
            curve is [{ FeatureCount: 0 }, _, ..]
            && curve.Zip(curve.Skip(1)).All(pair => pair.First.FeatureCount < pair.Second.FeatureCount)
            ? new ValidationSummary(Number(validation, "z0"), curve)
            : throw Damaged("its curve of skill does not rise from 0 features");
    }

    private static VarProFeature ReadFeature(JsonElement feature)
    {
        FeatureStatus status = Named<FeatureStatus>(feature, "status");
        if (status == FeatureStatus.Selected)
            status = Field(feature, "splitOn").GetBoolean() ? FeatureStatus.BelowCutoff : FeatureStatus.NeverSplit;
        bool hasPValue = feature.TryGetProperty("pValue", out _);
        return new VarProFeature(Text(feature, "name"), Field(feature, "rank").GetInt32(), status)
        {
            Importance = Number(feature, "importance"),
            StandardError = Number(feature, "standardError"),
            PaperScore = Number(feature, "paperScore"),
            PValue = hasPValue ? Number(feature, "pValue") : null,
            QValue = hasPValue ? Number(feature, "qValue") : null,
            StandIns = feature.TryGetProperty("standIns", out _) ? List(feature, "standIns", Text) : [],
            IsAlwaysKept = feature.TryGetProperty("alwaysKept", out JsonElement always) && always.GetBoolean(),
            EliminationRank = feature.TryGetProperty("eliminationRank", out JsonElement place) ? place.GetInt32() : null,
            ImportanceByOutput = List(feature, "importanceByOutput", Finite),
            Inputs = List(feature, "inputs", Text),
            Slots = List(feature, "slots", slot => slot.GetInt32()),
            EffectAxis = feature.TryGetProperty("effectAxis", out JsonElement axis) ? Text(axis) : null,
            Effect = feature.TryGetProperty("effect", out _) ? List(feature, "effect", ReadEffect) : [],
            StrongestRules = List(feature, "strongestRules", rule => new VarProRuleExample(
                Text(rule, "text"),
                Text(rule, "output"),
                Field(rule, "rows").GetInt32(),
                Finite(Field(rule, "meanInside")),
                Finite(Field(rule, "meanReleased"))
            )),
        };
    }

    private static VarProEffectPoint ReadEffect(JsonElement point)
    {
        JsonElement value = Field(point, "value");
        return new VarProEffectPoint(Text(point, "output"), Field(point, "rows").GetInt32(), Finite(Field(point, "effect")))
        {
            Value = value.ValueKind == JsonValueKind.Number ? Finite(value) : null,
            Category = value.ValueKind == JsonValueKind.Number ? null : value.GetString(),
            Low = Finite(Field(point, "low")),
            High = Finite(Field(point, "high")),
        };
    }

    private static JsonElement Field(JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out JsonElement value)
            ? value
            : throw Damaged($"the field \"{name}\" is missing");

    private static T[] List<T>(JsonElement owner, string name, Func<JsonElement, T> read) =>
        [.. Field(owner, name).EnumerateArray().Select(read)];

    private static string Text(JsonElement value) => value.GetString() ?? throw Damaged("a text is null");

    private static string Text(JsonElement owner, string name) => Text(Field(owner, name));

    private static double Finite(JsonElement value) =>
        value.GetDouble() is var number && double.IsFinite(number) ? number : throw Damaged($"{value} is not a finite number");

    private static double Number(JsonElement owner, string name) =>
        Finite(Field(owner, name)) is >= 0 and var number ? number : throw Damaged($"the field \"{name}\" is negative");

    private static T Named<T>(JsonElement owner, string name)
        where T : struct, Enum =>
        Enum.TryParse(Text(owner, name), ignoreCase: true, out T value) && Enum.IsDefined(value)
            ? value
            : throw Damaged($"'{Text(owner, name)}' is not a {name}");

    private static VarProException Damaged(string cause, Exception? inner = null) =>
        new(
            $"This is not a whole VarPro result: {cause}. Use a file written by VarProResult.Save or by varpro select --format json.",
            inner
        );
}
