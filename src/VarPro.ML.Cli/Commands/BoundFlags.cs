using System.CommandLine;

namespace VarPro.ML.Cli.Commands;

/// <summary>The bounds that go with any cutoff.</summary>
internal sealed class BoundFlags
{
    private readonly Option<int?> _most = Flags.Number("--at-most", "Keep no more columns than this. It never adds one.");
    private readonly Option<int?> _least = Flags.Number("--at-least", "Add the next best columns until there are this many.");

    public Option[] All => [_most, _least];

    public VarProCutoff Bound(VarProCutoff cutoff, ParseResult parsed) =>
        cutoff.Within(new(parsed.GetValue(_least) ?? cutoff.Bounds.Least, parsed.GetValue(_most) ?? cutoff.Bounds.Most));
}
