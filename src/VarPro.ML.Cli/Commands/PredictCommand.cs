using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Cells;
using VarPro.ML.Cli.Files;
using VarPro.ML.Cli.Output;
using VarPro.ML.Cli.Tables;
using VarPro.ML.Cli.Training;
using static System.FormattableString;

namespace VarPro.ML.Cli.Commands;

/// <summary>varpro predict: scores a file with a model from varpro train.</summary>
internal sealed class PredictCommand
{
    private readonly Argument<string> _model = new("MODEL") { Description = "A model zip from varpro train." };
    private readonly Argument<string?> _file = Flags.DataFile(ArgumentArity.ExactlyOne);
    private readonly Option<string> _output = Flags.Text("--output", "FILE", "Where to write the CSV or TSV. Default: standard output.");
    private readonly Option<string[]> _keep = Flags.List("--keep", "Columns of the file to copy beside the predictions, such as an id.");
    private readonly FileFlags _reading = new();

    public PredictCommand(Terminal terminal, CancellationToken cancellation)
    {
        Command = new Command("predict", "Predict each row of a file with a model from varpro train.") { _model, _file }.With([
            _output,
            _keep,
            .. _reading.All,
        ]);
        Command.SetAction(parsed => Run(parsed, terminal, cancellation));
    }

    public Command Command { get; }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string modelPath = parsed.GetRequiredValue(_model);
        string path = parsed.GetValue(_file)!;
        string? output = parsed.GetValue(_output);
        ReducedFile.CheckName(output);
        OutputFiles.Check([modelPath, path], ("--output", output));
        var model = ModelFile.Load(new MLContext(0), modelPath);
        CellReading reading = model.Reading;

        using var file = new InputFile(path, terminal.In);
        var known = new FileSettings { Missing = reading.Missing }.ForRowsLike(reading.Label, reading.Features, reading.Names);
        if (reading.FormatVersion == 0)
            known = known with { Formats = reading.Features.Where(feature => feature.Value.Kind == ColumnKind.Text).ToDictionary() };
        Table table = Table.Read(file, _reading.Read(parsed, known), cancellation);
        ViewColumn[] inputs =
        [
            .. model.Inputs.Select(column =>
                !reading.Features.ContainsKey(column.Name) ? new ViewColumn(column.Name, column.Type, [])
                : reading.SparseIndices is { } indices ? ViewColumn.Sparse(table, indices)
                : new ViewColumn(column.Name, column.Type, table.SourcesOf(column.Name, "The model"))
            ),
        ];
        terminal.Say("Note", table.NotesOn([.. inputs.SelectMany(column => column.Sources)]));

        IDataView scored = model.Model.Transform(new TableView(table, inputs));
        bool hasClasses = scored.Schema["Score"].Type is VectorDataViewType;
        string[] header = hasClasses
            ? ["prediction", .. FoldMetrics.ClassesOf(scored.Schema).Select(name => "probability:" + name)]
            : ["prediction"];
        IEnumerable<string[]> rows = hasClasses
            ? Classes(scored)
            : scored.GetColumn<float>("Score").Select(score => new[] { Invariant($"{score}") });
        RowFile.Write(table, table.Finder.IndicesOf(parsed.GetValue(_keep) ?? []), header, rows, output, terminal);
    }

    private static IEnumerable<string[]> Classes(IDataView scored)
    {
        string[] names = FoldMetrics.ClassesOf(scored.Schema);
        return scored
            .GetColumn<float[]>("Score")
            .Select(scores =>
                (string[])
                    [
                        CsvText.AsText(names[Math.Max(0, Array.IndexOf(scores, scores.Max()))]),
                        .. scores.Select(score => Invariant($"{score}")),
                    ]
            );
    }
}
