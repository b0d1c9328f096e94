using System.CommandLine;
using System.Diagnostics;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Output;
using VarPro.ML.Reports;
using VarPro.ML.Selection;

namespace VarPro.ML.Cli.Commands;

/// <summary>varpro select: ranks a file's columns.</summary>
internal sealed class SelectCommand
{
    private readonly DataFlags _data = new();
    private readonly Option<string> _format = Flags.Choice(
        "--format",
        "What to print. Default: table. The JSON is a result file for varpro apply.",
        "table",
        "json",
        "csv"
    );
    private readonly Option<string> _output = Flags.Text("--output", "FILE", "Write the selected columns and the target as CSV or TSV.");
    private readonly Option<string[]> _keep = Flags.List("--keep", "More columns for --output, selected or not.");
    private readonly Option<string> _report = Flags.Text("--report", "FILE", "Write a self-contained HTML report.");
    private readonly Option<string> _configOutput = Flags.Text(
        "--mbconfig-output",
        "FILE",
        "Write a copy of that file with the dropped columns set to Ignore."
    );

    public SelectCommand(Terminal terminal, CancellationToken cancellation)
    {
        Command = _data.Command(
            "select",
            "Rank the columns of a file by how much they tell about the label.",
            [_data.Questions.Trainer, _data.Questions.Without, _format, _output, _keep, _report, _configOutput],
            takesOtherTargets: true
        );
        Command.SetAction(parsed => Run(parsed, terminal, cancellation));
    }

    public Command Command { get; }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        (string? output, string? report, string? configOutput) = (
            parsed.GetValue(_output),
            parsed.GetValue(_report),
            parsed.GetValue(_configOutput)
        );
        if (configOutput is not null && parsed.GetValue(_data.Config) is null)
            throw new VarProException("--mbconfig-output copies the file that --mbconfig names. Give both flags.");
        ReducedFile.CheckName(output);
        using SelectionJob job = _data.Open(
            parsed,
            terminal,
            [("--output", output), ("--report", report), ("--mbconfig-output", configOutput)],
            cancellation
        );
        (Table table, SelectionPlan plan) = (job.Table, job.Plan);
        int[] kept = [.. plan.AlwaysKept, .. table.Finder.IndicesOf(parsed.GetValue(_keep) ?? [])];
        var clock = Stopwatch.StartNew();
        SelectionRun run;
        using (ProgressLine progress = job.Progress())
            run = plan.Select(plan.Selector(progress, cancellation), new TableView(table, plan.Columns(_ => NumberDataViewType.Double)));
        Absence? without = run.Stage.Without is { } cost ? new Absence(plan.Options.Without!, cost) : null;
        VarProResult result =
            plan.Options.Without is not null && without is null
                ? run.Result.Warn("The time limit left no time for --without.")
                : run.Result;

        // The library leaves the path until it is read, and all but the CSV show it.
        _ = parsed.GetValue(_format) == "csv" ? null : result.Path;
        TimeSpan fit = clock.Elapsed;

        using var files = new OutputFiles();
        if (output is not null && table.SparseIndices is not null)
            ReducedFile.SaveSparse(table, result.SelectedInputs, output, files);
        else if (output is not null)
            ReducedFile.Save(table, [.. kept, .. table.Finder.IndicesOf(result.SelectedInputs)], output, files);
        if (report is not null)
        {
            List<string> notes = without is null ? plan.Notes : [without.ToString(), .. plan.Notes];
            files.Add(report, Report(Provenance.AddedTo(result, job, parsed), job.File.Name, notes));
        }
        if (configOutput is not null)
            SaveConfig(job, result, kept, configOutput, files, terminal);
        string Json() => ResultFormats.Json(result, job.LoadTime, fit, plan.Notes, without);
        terminal.Summarize(() => Print(result, without, parsed.GetValue(_format), terminal, Json));
        files.Replace();
    }

    /// <summary>Only a column that was scored, or that cannot vary, is ignored. Some feature always stays, so the file can train.</summary>
    private static void SaveConfig(SelectionJob job, VarProResult result, int[] kept, string path, OutputFiles files, Terminal terminal)
    {
        string[] passed = [.. result.Kept.SelectMany(feature => feature.Inputs)];
        ILookup<bool, string> byUnscored = result
            .Features.SelectMany(feature => feature.Inputs, (feature, input) => (feature.Status, input))
            .Where(each => !passed.Contains(each.input))
            .ToLookup(each => each.Status is FeatureStatus.Identifier or FeatureStatus.FreeText, each => each.input);
        HashSet<int> dropped = [.. job.Table.Finder.IndicesOf(byUnscored[false]).Except(kept)];
        files.Add(path, stream => stream.Write(job.Config!.WithIgnored(job.Table.Finder, dropped)));
        if (result.Selected.Count == 0)
        {
            terminal.Say(
                MessageKind.Note,
                [$"Nothing was selected, so '{path}' keeps the top-ranked {DisplayText.List(passed)}, and can still train."]
            );
        }

        if (byUnscored[true].Any())
        {
            terminal.Say(
                MessageKind.Note, [$"'{path}' leaves {DisplayText.List([.. byUnscored[true]])} as it was, since that was not scored."]
            );
        }
    }

    // A method of its own, so that the chart library is loaded only when it is used.
    private static string Report(VarProResult result, string title, List<string> notes) => result.ToHtml(title, notes);

    private static void Print(VarProResult result, Absence? without, string? format, Terminal terminal, Func<string> json)
    {
        if (format is "json" or "csv")
            terminal.Say(MessageKind.Warning, result.Warnings);
        if (format == "csv")
            ResultFormats.WriteCsv(result, terminal.Out);
        else
            terminal.Out.WriteLine(format == "json" ? json() : result.ToString());
        if (without is not null && format == "csv")
            terminal.Say(MessageKind.Note, [without.ToString()]);
        else if (without is not null && format != "json")
            terminal.Out.WriteLine(Environment.NewLine + DisplayText.Printable(without.ToString()));
    }
}
