using System.CommandLine;
using VarPro.ML.Cli.Output;

namespace VarPro.ML.Cli.Commands;

/// <summary>varpro apply: reduces another file to the columns of a saved result.</summary>
internal sealed class ApplyCommand
{
    private readonly Argument<string> _result = new("RESULT")
    {
        Description = "JSON from varpro select --format json, or from VarProResult.Save.",
    };
    private readonly Argument<string?> _file = Flags.DataFile(ArgumentArity.ExactlyOne);
    private readonly Option<string> _output = Flags.Text(
        "--output",
        "FILE",
        "Where to write the reduced CSV or TSV. Default: standard output."
    );
    private readonly Option<string[]> _keep = Flags.List("--keep", "More columns to keep.");
    private readonly Option<string> _cutoff = Flags.Text("--cutoff", "RULE", "Cut the saved result again, with no refit.");
    private readonly BoundFlags _bounds = new();
    private readonly FileFlags _reading = new();

    public ApplyCommand(Terminal terminal, CancellationToken cancellation)
    {
        Command = new Command("apply", "Reduce a file to the selected columns of a saved result, and the target if it has one.")
        {
            _result,
            _file,
        }.With([_output, _keep, _cutoff, .. _bounds.All, .. _reading.All]);
        Command.SetAction(parsed => Run(parsed, terminal, cancellation));
    }

    public Command Command { get; }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        (string resultPath, string path, string? output) = (
            parsed.GetRequiredValue(_result),
            parsed.GetValue(_file)!,
            parsed.GetValue(_output)
        );
        ReducedFile.CheckName(output);
        OutputPaths.Check(terminal, [resultPath, path], ("--output", output));
        VarProResult result = File.Exists(resultPath)
            ? VarProResult.Load(resultPath)
            : throw new VarProException($"There is no result file '{resultPath}'. Check the path.");
        VarProCutoff cutoff = _bounds.Bound(parsed.GetValue(_cutoff) is { } text ? VarProCutoff.Parse(text) : result.Cutoff, parsed);
        result = cutoff == result.Cutoff ? result : result.WithCutoff(cutoff);
        if (result.Selected.Count == 0)
            terminal.Say(MessageKind.Warning, result.Cut.Warnings.TakeLast(1));

        using var file = new InputFile(path, terminal.In);
        Table table = Table.Read(
            file,
            _reading.Read(parsed, new TableOptions { ExpectedNames = [.. result.SelectedInputs] }),
            cancellation
        );
        terminal.Say(table.NotesOn([]));
        using var files = new OutputFiles();
        if (table.SparseIndices is not null)
        {
            if (output is null)
                ReducedFile.WriteSparse(table, result.SelectedInputs, terminal.Out, terminal.OutIsScreen);
            else
                ReducedFile.SaveSparse(table, result.SelectedInputs, output, files);
            files.Replace();
            return;
        }

        var finder = new NameFinder([.. table.Layout.Names.Select(CsvText.Unguarded)]);
        // The one-hot slots of a pipeline's result come from the file's column of the feature's name.
        IEnumerable<int> selected = result.Selected.SelectMany(feature =>
            feature.Slots.Count > 0 && finder.TryIndexOf(feature.Name) is { } encoded
                ? [encoded]
                : feature.Inputs.Select(name =>
                    finder.TryIndexOf(name)
                    ?? table.Finder.TryIndexOf(name)
                    ?? throw new VarProException(
                        $"The result selects '{name}', but '{file.Name}' has no such column. Add it, "
                            + "or use the result of this kind of file."
                    )
                )
        );
        string?[] roles =
        [
            result.LabelColumnName,
            .. result.Task == VarProTask.Regression ? result.OutputNames : [],
            .. ((string[])["event", "weight", "rowGroup", "order", "query"]).Select(result.Settings.GetValueOrDefault),
        ];
        int[] columns =
        [
            .. selected,
            .. roles.OfType<string>().Select(finder.TryIndexOf).OfType<int>(),
            .. table.Finder.IndicesOf(parsed.GetValue(_keep) ?? []),
        ];
        if (columns.Length == 0)
        {
            throw new VarProException(
                $"The result selects nothing and '{file.Name}' has no target, so there is nothing to write. Use --cutoff or --keep."
            );
        }

        if (output is null)
            ReducedFile.Write(table, columns, terminal.Out, table.Source.Dialect?.OutputSeparator ?? ',', terminal.OutIsScreen);
        else
            ReducedFile.Save(table, columns, output, files);
        files.Replace();
    }
}
