using System.Text.Json.Nodes;

namespace VarPro.ML.Cli.Output;

/// <summary>What is lost without some columns.</summary>
internal sealed record Absence(string[] Columns, VarProComparison Cost)
{
    public string ToJson() =>
        new JsonObject
        {
            ["columns"] = new JsonArray([.. Columns.Select(name => JsonValue.Create(string.Concat(name.EnumerateRunes())))]),
            ["metric"] = string.Concat(Cost.MetricName.EnumerateRunes()),
            ["withAll"] = Cost.WithAll,
            ["withKept"] = Cost.WithKept,
            ["cost"] = Cost.Cost,
            ["standardError"] = Cost.StandardError,
        }.ToJsonString();

    public override string ToString() => $"Without {DisplayText.List(Columns)}, {Cost}";
}
