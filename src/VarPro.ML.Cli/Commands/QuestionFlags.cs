using System.CommandLine;

namespace VarPro.ML.Cli.Commands;

/// <summary>The flags that say whom the selection is for, and what else to find out.</summary>
/// <param name="ownTrainer">The trainer of a command that has one, which a metric then refers to.</param>
internal sealed class QuestionFlags(string? ownTrainer)
{
    private readonly Option<string> _for = Flags.Choice(
        "--for",
        "The trainer that will follow, which then judges the sets: ML.NET's default FastTree, or a linear one.",
        "fasttree",
        "linear"
    );
    private readonly Option<string> _metric = Flags.Choice(
        "--metric",
        "What sets are compared by. With --for, the default is r2 or auc.",
        Array.ConvertAll(VarProMetric.BuiltIn, metric => metric.Flag!)
    );
    private readonly Option<int?> _resamples = Flags.Number(
        "--resamples",
        "Repeat the selection on so many resamples, and say how often each column is kept."
    );

    public Option<string> Validation { get; } =
        Flags.Text("--validation", "FILE", "Judge the columns on the rows of this file, such as a later month.");

    public Option<string[]> Without { get; } = Flags.List("--without", "Also say what is lost without these columns.");

    public Option[] ForAll => [_metric, Validation, _resamples];

    public Option Trainer => _for;

    public SelectionRequest Inform(SelectionRequest request, ParseResult parsed) =>
        request with
        {
            Trainer = parsed.GetValue(_for) ?? (parsed.GetValue(_metric) is null ? null : ownTrainer),
            Without = parsed.GetValue(Without) ?? [],
            Options = request.Options with
            {
                Metric = Array.Find(VarProMetric.BuiltIn, metric => metric.Flag == parsed.GetValue(_metric)),
                Resamples = parsed.GetValue(_resamples) ?? 0,
            },
        };
}
