using VarPro.ML.Results;

namespace VarPro.ML.Cli.Output;

/// <summary>The library's messages name its options. These are the same mends as flags.</summary>
internal static class FlagWords
{
    public static readonly (string OfLibrary, string OfTool)[] Mends =
    [
        ("with WithEventValue", "with --event-value"),
        ("scored with NeverSetAside", "scored with --score"),
        ("name it in NeverSetAside", "name it in --score"),
        ("fit with VarProCutoff.Validated", "use --cutoff validated"),
        ("set DetectDependentRows to false", "add --independent-rows"),
        ("name it as OrderColumnName", "name it with --order-by"),
        ("name it as RowGroupColumnName", "name it with --row-group"),
        ("Raise MemoryBudgetMegabytes", "Raise --memory"),
        ("set Task to Regression", "add --task regression"),
        ("set Task to Classification", "add --task classification"),
        ("Give a VarProMetric.Custom, or no trainer and no metric", "Leave out --for and --metric"),
        ("Leave Task unset", "Leave out --task"),
        ("Leave Task and Target unset", "Leave out --task and --class"),
    ];

    public static VarProResult Of(VarProResult result)
    {
        ResultSummary summary = result.Summary;
        GuessSummary? guess = summary.Guess is { } own ? own with { Warning = Of(own.Warning) } : null;
        return result.With(summary with { Warnings = Array.ConvertAll(summary.Warnings, Of), Guess = guess }, result.Features);
    }

    public static string Of(string message) =>
        Mends.Aggregate(message, (text, mend) => text.Replace(mend.OfLibrary, mend.OfTool, StringComparison.Ordinal));
}
