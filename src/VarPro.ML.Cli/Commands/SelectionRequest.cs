namespace VarPro.ML.Cli.Commands;

/// <summary>A selection as the user asked for it, with columns still named in the user's own spelling.</summary>
internal sealed record SelectionRequest
{
    /// <summary>The label, the predictions or the time.</summary>
    public required string[] Targets { get; init; }

    public required string? Event { get; init; }

    /// <summary>Makes the survival target from the event column's real name.</summary>
    public required Func<string, VarProTarget> SurvivalTarget { get; init; }

    public required string? Class { get; init; }

    /// <summary>Columns that are neither target nor feature, but stay in a reduced file.</summary>
    public required string[] Passengers { get; init; }

    public required string[] Ignored { get; init; }

    public required string[] NeverSetAside { get; init; }

    public required (string Name, string Members)[] Groups { get; init; }

    public required string? Weight { get; init; }

    public required string? RowGroup { get; init; }

    public required string? Order { get; init; }

    public required string? Query { get; init; }

    public required string[] Always { get; init; }

    public required (string Name, double Cost)[] Costs { get; init; }

    /// <summary>What --for names.</summary>
    public string? Trainer { get; init; }

    public string[] Without { get; init; } = [];

    public required VarProOptions Options { get; init; }

    /// <summary>
    /// Adds what the request implies about the file. Groups and queries are text, as long ids do not survive being numbers.
    /// </summary>
    public TableOptions Inform(TableOptions settings) =>
        settings with
        {
            ExpectedNames = Targets,
            Quantities = [.. Targets, .. new[] { Weight, Order, Event }.OfType<string>()],
            Categorical = [.. settings.Categorical, .. new[] { RowGroup, Query }.OfType<string>()],
            MostBytesInMemory = Math.Min(settings.MostBytesInMemory, (Math.Max(1L, Options.MemoryBudgetMegabytes) << 20) / 4),
        };
}
