using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace VarPro.ML.Cli.Commands;

/// <summary>A Model Builder .mbconfig file: where its data is, and what each column is for.</summary>
internal sealed class ModelBuilderFile
{
    private const string Purpose = "ColumnPurpose";

    private readonly string _path;
    private readonly string? _dataPath;
    private readonly byte[] _bytes;
    private readonly int _jsonStart;
    private readonly (string Name, string Purpose, bool IsCategorical)[] _columns;

    public ModelBuilderFile(string path)
    {
        _path = path;
        _bytes = File.Exists(path)
            ? File.ReadAllBytes(path)
            : throw new VarProException($"There is no Model Builder file '{path}'. Check the path.");
        if (_bytes is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..])
            _bytes = Encoding.UTF8.GetBytes(File.ReadAllText(path));
        _jsonStart = _bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0;
        try
        {
            JsonNode? root = JsonNode.Parse(
                _bytes.AsSpan(_jsonStart),
                null,
                new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true }
            );
            // Older files keep the scenario in an object.
            string? scenario = (string?)(root?["Scenario"] is JsonObject old ? old["ScenarioType"] : root?["Scenario"]);
            Task = scenario switch
            {
                "Regression" or "Forecasting" => VarProTask.Regression,
                "Classification" or "TextClassification" => VarProTask.Classification,
                null or "Default" => VarProTask.Auto,
                _ => throw new VarProException(
                    $"'{path}' has the scenario {scenario}, which selecting columns cannot serve. Use a file for classification, "
                        + "regression or forecasting."
                ),
            };
            JsonNode source = root?["DataSource"] ?? throw new JsonException("It has no DataSource.");
            bool? hasHeader = (bool?)source["HasHeader"];
            _columns =
            [
                .. (source["ColumnProperties"] ?? throw new JsonException("It has no DataSource.ColumnProperties."))
                    .AsArray()
                    .Select(column =>
                        (
                            (string?)column?["ColumnName"] ?? throw new JsonException("A column has no ColumnName."),
                            (string?)column?[Purpose] ?? throw new JsonException($"A column has no {Purpose}."),
                            (bool?)column?["IsCategorical"] == true
                        )
                    ),
            ];
            _dataPath = (string?)source["FilePath"];
            Label = _columns.Where(column => column.Purpose == "Label").Select(column => column.Name).FirstOrDefault()
                ?? (string?)root["TrainingOption"]?["LabelColumn"];
            Order =
                scenario == "Forecasting"
                    ? (string?)root["TrainingOption"]?["TimeColumn"]
                        ?? throw new JsonException("It forecasts, but has no TrainingOption.TimeColumn.")
                    : null;
            Settings = new TableOptions
            {
                HasHeader = hasHeader,
                Names = hasHeader == false ? Array.ConvertAll(_columns, column => column.Name) : null,
                Quoting = (bool?)source["AllowQuoting"],
                Separator = (string?)source["Delimiter"] is { Length: > 0 } separator ? TableOptions.SeparatorNamed(separator) : null,
                DecimalComma = (string?)source["DecimalMarker"] is { } mark ? mark == "," : null,
                Categorical =
                [
                    .. _columns.Where(column => column is { Purpose: "Feature", IsCategorical: true }).Select(column => column.Name),
                ],
            };
        }
        catch (Exception error) when (error is JsonException or ArgumentException or (InvalidOperationException and not VarProException))
        {
            throw new VarProException(
                $"'{path}' is not a Model Builder file with tabular data. "
                    + $"{error.Message} Finish the Data step in Model Builder, and save the file.",
                error
            );
        }
    }

    public string? Label { get; }

    /// <summary>A forecast's time column.</summary>
    public string? Order { get; }

    public VarProTask Task { get; }

    public TableOptions Settings { get; }

    public string[] Ignored => [.. _columns.Where(column => column.Purpose is not ("Feature" or "Label")).Select(column => column.Name)];

    /// <summary>The recorded path is often another machine's, so the file is also looked for beside this one.</summary>
    public string FindData()
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(_path))!,
            recorded = (_dataPath ?? "").Replace('\\', '/');
        return Array.Find([Path.Combine(folder, recorded), Path.Combine(folder, Path.GetFileName(recorded))], File.Exists)
            ?? throw new VarProException(
                $"'{_path}' {(_dataPath is null ? "names no data file" : $"names the data file '{_dataPath}', which is not here")}. "
                    + "Name the data file in the command."
            );
    }

    /// <summary>The file's own bytes, except for the purpose of each dropped feature.</summary>
    public byte[] WithIgnored(NameFinder finder, HashSet<int> dropped)
    {
        var copy = new List<byte>();
        var reader = new Utf8JsonReader(
            _bytes.AsSpan(_jsonStart),
            new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true }
        );
        var path = new string?[5];
        int copied = 0,
            column = 0;
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.PropertyName && reader.CurrentDepth < path.Length)
                path[reader.CurrentDepth] = reader.GetString();
            if (
                reader.TokenType != JsonTokenType.String
                || reader.CurrentDepth != 4
                || path is not [_, "DataSource", "ColumnProperties", _, Purpose]
            )
            {
                continue;
            }

            if (
                _columns[column++] is { Purpose: "Feature" } feature
                && finder.TryIndexOf(feature.Name) is { } index
                && dropped.Contains(index)
            )
            {
                copy.AddRange(_bytes.AsSpan(copied..(_jsonStart + (int)reader.TokenStartIndex)));
                copy.AddRange("\"Ignore\""u8);
                copied = _jsonStart + (int)reader.BytesConsumed;
            }
        }
        return [.. copy, .. _bytes.AsSpan(copied)];
    }
}
