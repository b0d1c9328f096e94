using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using static System.FormattableString;

namespace VarPro.ML.Explain;

/// <summary>
/// Writes and reads an explainer. Every index is checked as it is read, so that a damaged file cannot fail on some later row.
/// </summary>
internal static class ExplanationFile
{
    private const string Format = "VarPro.ML explainer";
    private const int FormatVersion = 2;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static string Write(Explanation explanation) => JsonSerializer.Serialize(new Stored(Format, FormatVersion, explanation), Json);

    public static Explanation Read(string path)
    {
        try
        {
            string json = JsonIn(path);
            if (JsonSerializer.Deserialize<Heading>(json, Json) is not { Format: Format, FormatVersion: >= 1 and var version })
                throw new JsonException("It does not say that it is one.");
            if (version > FormatVersion)
            {
                throw new VarProException(
                    Invariant($"'{path}' has format version {version}, and this release reads up to {FormatVersion}. Update VarPro.ML.")
                );
            }

            return JsonSerializer.Deserialize<Stored>(json, Json)?.Explanation is { } explanation && IsWhole(explanation)
                ? explanation
                : throw new JsonException("Its parts do not fit together.");
        }
        catch (Exception error) when (error is JsonException or DecoderFallbackException)
        {
            throw new VarProException(
                $"'{path}' is not a whole VarPro explainer. {error.Message} Use a file written by VarProExplainer.Save.",
                error
            );
        }
    }

    private static string JsonIn(string path)
    {
        byte[] image = File.ReadAllBytes(path);
        if (image is not [(byte)'P', (byte)'K', ..])
        {
            // A category whose name was garbled would pass for a new one.
            using var reader = new StreamReader(new MemoryStream(image), new UTF8Encoding(false, throwOnInvalidBytes: true));
            return reader.ReadToEnd();
        }
        try
        {
            return ZippedExplainer.JsonIn(image) ?? throw new JsonException("It is a model with no explainer in its chain.");
        }
        catch (InvalidDataException error)
        {
            throw new JsonException($"It is a damaged zip: {error.Message}", error);
        }
    }

    private static bool IsWhole(Explanation explanation) =>
        explanation
            is
        {
            Top: null or > 0,
            Model:
            { Features: [_, ..], Outputs: [_, ..], Sources: not null, Columns: not null, Folds: [_, ..], Familiarity: not null } model
        }
        && model.Features.All(name => name is not null)
        && model.Outputs.All(output => output?.Name is not null)
        && (
            explanation.Output is null
            || explanation.Output == model.OtherClass
            || model.Outputs.Any(output => output.Name == explanation.Output)
        )
        && model.Sources.All(source => source is { Name: not null, Width: >= 0 })
        && model.Columns.All(column => IsWhole(column, model))
        && model.Folds.All(trees => trees?.All(tree => IsWhole(tree, model)) == true)
        && IsWhole(model.Familiarity, model);

    private static bool IsWhole(ModelColumn? column, ExplanationModel model) =>
        column is { Origin: { } origin, Edges.Length: <= BinScale.MaxFineEdges, Levels: null or { Length: <= BinScale.MaxLevels } }
        && column.Levels?.Contains(null) != true
        && (origin.Part is not { } part || Calendar.ScaleOf(part, "").BinCount == (column.Levels?.Length + 1 ?? column.Edges.Length + 2))
        && IsIndex(origin.Source, model.Sources.Length)
        && IsIndex(origin.Slot, Math.Max(1, model.Sources[origin.Source].Width));

    private static bool IsWhole(ReleasedTree? tree, ExplanationModel model) =>
        tree
            is
        {
            Columns.Length: var splits,
            LeftBins: not null,
            Children: not null,
            Values: not null,
            PairStart: not null,
            PairFeature.Length: var pairs,
            Effects: not null
        }
        && (tree.LeftBins.Length, tree.Children.Length, tree.PairStart.Length) == (BinSet.Words * splits, 2 * splits, splits + 2)
        && (tree.Values.Length, tree.Effects.Length) == ((splits + 1) * model.Outputs.Length, pairs * model.Outputs.Length)
        && tree.Columns.All(column => IsIndex(column, model.Columns.Length))
        && tree.Children.Select((child, place) => child < 0 ? ~child <= splits : child > place / 2 && child < splits).All(fits => fits)
        && tree.PairStart.All(start => IsIndex(start, pairs + 1))
        && tree.PairFeature.All(feature => IsIndex(feature, model.Features.Length));

    private static bool IsWhole(Familiarity familiarity, ExplanationModel model) =>
        familiarity is { Columns.Length: var count, Means: not null, Precision: not null, Quantiles.Length: > 1 }
        && (familiarity.Means.Length, familiarity.Precision.Length) == (count, count * count)
        && familiarity.Columns.All(column =>
            column is { Places.Length: var bins, Rarities: not null }
            && IsIndex(column.Column, model.Columns.Length)
            && bins == (model.Columns[column.Column].Levels?.Length + 1 ?? model.Columns[column.Column].Edges.Length + 2)
            && column.Rarities.Length == bins + 1
        );

    private static bool IsIndex(int index, int count) => index >= 0 && index < count;

    private sealed record Heading(string? Format, int FormatVersion);

    private sealed record Stored(string Format, int FormatVersion, Explanation? Explanation);
}
