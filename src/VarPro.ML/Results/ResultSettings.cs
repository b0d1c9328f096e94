using static System.FormattableString;

namespace VarPro.ML.Results;

/// <summary>A fit's options, as text for display.</summary>
internal static class ResultSettings
{
    public static Dictionary<string, string> Of(
        VarProOptions options,
        IEnumerable<string> leftOut,
        int repetitions,
        int seed,
        int validationRows
    )
    {
        var settings = new Dictionary<string, string>
        {
            ["version"] = typeof(ResultSettings).Assembly.GetName().Version!.ToString(3),
            ["target"] = options.Target.ToString(),
            ["rules"] = options.Rules.ToString(),
            ["repetitions"] = Invariant($"{repetitions}"),
            ["rulesPerTree"] = Invariant($"{options.RulesPerTree}"),
            ["guidance"] =
                options.SplitWeights is not null ? "given"
                : options.UseGuidance ? "on"
                : "off",
            ["seed"] = Invariant($"{seed}"),
        };
        static string? Listed(IEnumerable<string>? names) => names?.Any() == true ? DisplayText.Quoted(names, ", ") : null;
        foreach (
            (string key, string? column) in new[]
            {
                ("event", options.Target.IsSurvival ? options.Target.Column : null),
                ("eventValue", options.Target.EventValues is [_, ..] values ? string.Join(", ", values) : null),
                ("weight", options.ExampleWeightColumnName),
                ("rowGroup", options.RowGroupColumnName),
                ("order", options.OrderColumnName),
                ("query", options.QueryColumnName),
                ("leftOut", Listed(leftOut)),
                ("alwaysKept", Listed(options.AlwaysKeep)),
                ("neverSetAside", Listed(options.NeverSetAside)),
                ("featureGroups", Listed(options.FeatureGroups?.Keys)),
                ("askedCutoff", options.Cutoff.ToString()),
                ("dependentRows", options.DetectDependentRows ? null : "not looked for"),
                ("metric", options.Metric?.Name),
                ("validationRows", validationRows > 0 ? Invariant($"{validationRows}") : null),
            }
        )
        {
            if (column is not null)
                settings[key] = column;
        }
        return settings;
    }
}
