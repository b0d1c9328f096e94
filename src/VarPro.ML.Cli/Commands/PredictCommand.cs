using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Output;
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
    private readonly Option<string> _threshold = Flags.Text(
        "--threshold",
        "P",
        "Two classes: predict the rarer one from this probability on. Default: the model's own."
    );
    private readonly FileFlags _reading = new();

    public PredictCommand(Terminal terminal, CancellationToken cancellation)
    {
        Command = new Command("predict", "Predict each row of a file with a model from varpro train.") { _model, _file }.With([
            _output,
            _keep,
            _threshold,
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
        OutputPaths.Check(terminal, [modelPath, path], ("--output", output));
        var model = ModelFile.Load(modelPath);
        ModelReading reading = model.Reading;
        Threshold? threshold = reading.Threshold;
        if (Threshold.Parse(parsed.GetValue(_threshold)) is { } least)
        {
            threshold = threshold is null
                ? throw new VarProException(
                    $"--threshold needs a model of two classes that records the rarer one, and '{modelPath}' does not. "
                        + "Leave it out, or train again."
                )
                : threshold with
                {
                    Probability = least,
                };
        }

        using var file = new InputFile(path, terminal.In);
        var known = reading.Inform(new TableOptions { IsForAnswers = true });
        if (reading.FormatVersion == 0)
        {
            known = known with
            {
                Formats = reading.Features.Where(feature => feature.Value.Kind == ColumnKind.Text).ToDictionary(),
                Quantities = [.. reading.Features.Keys],
            };
        }
        Table table = Table.Read(file, _reading.Read(parsed, known), cancellation);
        ViewColumn[] inputs =
        [
            .. model.Inputs.Select(column =>
                !reading.Features.ContainsKey(column.Name) ? new ViewColumn(column.Name, column.Type, [])
                : reading.SparseIndices is { } indices ? ViewColumn.Sparse(table, indices)
                : new ViewColumn(column.Name, column.Type, table.SourcesOf(column.Name, "The model"))
            ),
        ];
        var view = new TableView(table, inputs);
        ILookup<string, string> seen = model.Categories();
        terminal.Say(reading.NotesOn(view));
        terminal.Say(MessageKind.Note, NewCategories.Notes(view, name => seen.Contains(name) ? seen[name] : null, mayBeLeftOut: true));

        IDataView scored = model.Model.Transform(view);
        string[] classes = model.Classes();
        string[] header = ["prediction", .. classes.Select(name => "probability:" + name)];
        IEnumerable<string[]> rows =
            classes.Length > 0
                ? scored.GetColumn<float[]>("Score").Select(scores => Answer(classes, scores, threshold))
                : scored.GetColumn<float>("Score").Select(score => new[] { Invariant($"{score}") });
        RowFile.Write(table, table.Finder.IndicesOf(parsed.GetValue(_keep) ?? []), header, rows, output, terminal);
    }

    private static string[] Answer(string[] classes, float[] scores, Threshold? threshold) =>
        [
            CsvText.AsText(classes[Threshold.Choose(threshold, classes, Array.ConvertAll(scores, score => (double)score))]),
            .. scores.Select(score => Invariant($"{score}")),
        ];
}
