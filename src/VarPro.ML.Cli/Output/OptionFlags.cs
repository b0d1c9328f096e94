namespace VarPro.ML.Cli.Output;

/// <summary>Spells an option that a message names as the flag that sets it.</summary>
internal static class OptionFlags
{
    public static string Spell(NamedOption option)
    {
        string flag = option.Name switch
        {
            nameof(VarProOptions.Target) => "--class",
            nameof(VarProTarget.WithEventValue) => "--event-value",
            "VarProCutoff.Validated" => "--cutoff validated",
            nameof(VarProOptions.MemoryBudgetMegabytes) => "--memory",
            nameof(VarProOptions.NeverSetAside) => "--score",
            nameof(VarProOptions.Trainer) => "--for",
            nameof(VarProOptions.DetectDependentRows) => "--independent-rows",
            nameof(VarProOptions.RowGroupColumnName) => "--row-group",
            nameof(VarProOptions.OrderColumnName) => "--order-by",
            nameof(VarProOptions.QueryColumnName) => "--query",
            nameof(VarProOptions.ExampleWeightColumnName) => "--weight",
            nameof(TableOptions.HasHeader) => "--header",
            nameof(TableOptions.SkipRows) => "--skip",
            nameof(TableOptions.DecimalComma) => "--decimal",
            nameof(TableOptions.DayFirst) => "--dates",
            var plain => "--" + plain.ToLowerInvariant(),
        };
        return option.Value switch
        {
            null => flag,
            _ when option.Name == nameof(VarProOptions.DetectDependentRows) => $"add {flag}",
            bool truth => $"use {flag} {(truth ? "yes" : "no")}",
            var value => $"add {flag} {value.ToString()!.ToLowerInvariant()}",
        };
    }
}
