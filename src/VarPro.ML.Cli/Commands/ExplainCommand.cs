using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Output;
using VarPro.ML.Explain;
using VarPro.ML.Selection;
using static System.FormattableString;

namespace VarPro.ML.Cli.Commands;

/// <summary>varpro explain: selects, and then gives each row's reasons.</summary>
internal sealed class ExplainCommand
{
    private readonly DataFlags _data = new();
    private readonly Option<string> _output = Flags.Text("--output", "FILE", "Where to write the CSV or TSV. Default: standard output.");
    private readonly Option<string> _rows = Flags.Text(
        "--rows",
        "FILE",
        "Explain the rows of this file, in place of those that were run."
    );
    private readonly Option<string[]> _keep = Flags.List("--keep", "Columns to copy beside the reasons, such as an id.");
    private readonly Option<int?> _top = Flags.Number("--top", "Give only this many of each row's largest reasons, and 0 for the rest.");

    public ExplainCommand(Terminal terminal, CancellationToken cancellation)
    {
        Command = _data.Command(
            "explain",
            "Say how each selected column moves each row's prediction, and how unfamiliar the row is.",
            [_output, _rows, _keep, _top, _data.Questions.Trainer],
            takesOtherTargets: true
        );
        Command.SetAction(parsed => Run(parsed, terminal, cancellation));
    }

    public Command Command { get; }

    private static IEnumerable<string[]> Rows(IDataView explained, bool namesOutput)
    {
        DataViewSchema schema = explained.Schema;
        using DataViewRowCursor cursor = explained.GetRowCursor(schema);
        ValueGetter<VBuffer<float>> readReasons = cursor.GetGetter<VBuffer<float>>(schema[ExplanationColumns.Reasons]);
        Func<string?> readOutput = Getters.Level(cursor, schema[ExplanationColumns.Output]);
        Func<double> readEstimate = Getters.Number(cursor, schema[ExplanationColumns.Estimate]);
        Func<double> readUnfamiliarity = Getters.Number(cursor, schema[ExplanationColumns.Unfamiliarity]);
        for (VBuffer<float> reasons = default; cursor.MoveNext();)
        {
            readReasons(ref reasons);
            yield return
            [
                .. reasons.DenseValues().Select(reason => Invariant($"{reason:G6}")),
                .. namesOutput ? [CsvText.AsText(readOutput() ?? "")] : Array.Empty<string>(),
                Invariant($"{(float)readEstimate()}"),
                Invariant($"{readUnfamiliarity():0.##}"),
            ];
        }
    }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string? output = parsed.GetValue(_output);
        string? rowsPath = parsed.GetValue(_rows);
        ReducedFile.CheckName(output);
        using InputFile? rowsFile = rowsPath is null ? null : new InputFile(rowsPath, terminal.In);
        using SelectionJob job = _data.Open(parsed, terminal, [("--output", output)], cancellation, rowsPath, isForAnswers: true);
        List<ViewColumn> columns = job.Plan.Columns(_ => NumberDataViewType.Double);
        var view = new TableView(job.Table, columns);
        SelectionRun run;
        using (ProgressLine progress = job.Progress())
            run = job.Plan.Select(job.Plan.Selector(progress, cancellation), view);
        terminal.Say(MessageKind.Warning, run.Result.Warnings);
        if (run.Seen is null && job.Plan.Options.TimeLimit is not null)
            throw new VarProException("The time limit ended the fit before it could explain rows. Raise --time-limit, or leave it out.");
        VarProExplainer explainer = run.Result.GetExplainer();
        explainer = parsed.GetValue(_top) is { } top ? explainer.WithTop(top) : explainer;

        if (rowsFile is not null)
        {
            ViewColumn[] needed =
            [
                .. columns.IntersectBy(explainer.Explanation.Model.Sources.Select(source => source.Name), column => column.Name),
            ];
            var known = new TableOptions { Quoting = job.Settings.Quoting, IsForAnswers = true };
            TableView fitted = view.With(needed);
            CellReading reading = CellReading.Of(fitted, job.Plan.LabelName);
            view = CellReading.Like(fitted, Table.Read(rowsFile, reading.Inform(known), cancellation), "The explanation");
            terminal.Say(reading.NotesOn(view));
            IEnumerable<string>? SeenIn(string name) => run.FreeText.Contains(name) ? null : fitted.GetColumn<string>(name);
            terminal.Say(MessageKind.Note, NewCategories.Notes(view, SeenIn));
        }

        int[] kept = view.Table.Finder.IndicesOf(parsed.GetValue(_keep) ?? []);
        HashSet<string> taken = [.. explainer.Features];
        bool namesOutput = run.Result.OutputNames.Count > 1;
        string[] header =
        [
            .. explainer.Features,
            .. namesOutput ? [Unused("output")] : Array.Empty<string>(),
            Unused("estimate"),
            Unused("unfamiliarity"),
        ];
        IDataView explained = rowsFile is null ? run.ExplainSeen(explainer, view) : explainer.Transform(view);
        RowFile.Write(view.Table, kept, header, Rows(explained, namesOutput), output, terminal);

        string Unused(string name) => taken.Add(name) ? name : Unused(name + "_");
    }
}
