using System.CommandLine;
using System.Diagnostics;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Files;
using VarPro.ML.Cli.Output;
using VarPro.ML.Cli.Tables;
using VarPro.ML.Reports;

namespace VarPro.ML.Cli.Commands;

/// <summary>varpro select: ranks a file's columns.</summary>
internal sealed class SelectCommand
{
    private readonly Argument<string?> _file = Flags.DataFile(ArgumentArity.ZeroOrOne);
    private readonly SelectionFlags _selection = new();
    private readonly FileFlags _reading = new();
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
    private readonly Option<string> _config = Flags.Text(
        "--mbconfig",
        "FILE",
        "Take the data, label and column purposes from a Model Builder file."
    );
    private readonly Option<string> _configOutput = Flags.Text(
        "--mbconfig-output",
        "FILE",
        "Write a copy of that file with the dropped columns set to Ignore."
    );

    public SelectCommand(Terminal terminal, CancellationToken cancellation)
    {
        Command = new Command("select", "Rank the columns of a file by how much they tell about the label.") { _file }.With([
            .. _selection.ForLabels,
            _format,
            _output,
            _keep,
            _report,
            _config,
            _configOutput,
            .. _selection.ForOtherTargets,
            .. _reading.All,
        ]);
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
        ModelBuilderFile? config = parsed.GetValue(_config) is { } configPath ? new ModelBuilderFile(configPath) : null;
        if (configOutput is not null && config is null)
            throw new VarProException("--mbconfig-output copies the file that --mbconfig names. Give both flags.");
        string path = parsed.GetValue(_file)
            ?? config?.FindData()
            ?? throw new VarProException("Name a data file, as in: varpro select data.csv --label NAME");
        SelectionRequest request = _selection.Read(parsed, config);
        FileSettings settings = request.Inform(_reading.Read(parsed, config?.Settings ?? new FileSettings()));
        ReducedFile.CheckName(output);
        OutputFiles.Check(
            [path, parsed.GetValue(_config)],
            ("--output", output),
            ("--report", report),
            ("--mbconfig-output", configOutput)
        );

        var clock = Stopwatch.StartNew();
        using var file = new InputFile(path, terminal.In);
        Table table;
        using (var progress = new ProgressLine(terminal, parsed.GetValue(_selection.Quiet)))
        {
            progress.Show("Reading the file", 0);
            table = Table.Read(file, settings, cancellation);
        }
        TimeSpan load = clock.Elapsed;
        var plan = new SelectionPlan(request, table);
        int[] kept = [.. plan.AlwaysKept, .. table.Finder.IndicesOf(parsed.GetValue(_keep) ?? [])];
        terminal.Say("Note", plan.Notes);
        VarProResult result;
        using (var progress = new ProgressLine(terminal, parsed.GetValue(_selection.Quiet)))
            result = plan.Select(new TableView(table, plan.Columns(NumberDataViewType.Double)), progress, cancellation);
        TimeSpan fit = clock.Elapsed - load;

        int[] selected = table.Finder.IndicesOf(result.SelectedInputs);
        if (output is not null)
            ReducedFile.Save(table, [.. kept, .. selected], output);
        if (report is not null)
            SaveReport(result, report, file.Name, plan.Notes);
        if (configOutput is not null)
        {
            OutputFiles.Replace(configOutput, stream =>
                stream.Write(config!.WithIgnored(table.Finder, [.. plan.Features.Except(selected).Except(kept)]))
            );
        }

        Print(result, parsed.GetValue(_format), terminal, () => ResultFormats.Json(result, load, fit, plan.Notes));
    }

    // A method of its own, so that the chart library is loaded only when it is used.
    private static void SaveReport(VarProResult result, string path, string title, List<string> notes) =>
        OutputFiles.Replace(path, result.ToHtml(title, notes));

    private static void Print(VarProResult result, string? format, Terminal terminal, Func<string> json)
    {
        if (format is "json" or "csv")
            terminal.Say("Warning", result.Warnings);
        if (format == "csv")
            ResultFormats.WriteCsv(result, terminal.Out);
        else
            terminal.Out.WriteLine(format == "json" ? json() : result.ToString());
    }
}
