using System.CommandLine;
using Microsoft.ML;
using VarPro.ML.Cli.Output;
using VarPro.ML.Cli.Training;

namespace VarPro.ML.Cli.Commands;

/// <summary>varpro train: selects, trains FastTree or a linear model, and writes the model and its code.</summary>
internal sealed class TrainCommand
{
    private readonly DataFlags _data = new(ownTrainer: "fasttree");
    private readonly Option<string> _model = Flags.Text("--model", "FILE", "Where to save the model. Default: VarProModel.zip.");
    private readonly Option<string> _code = Flags.Text(
        "--code",
        "FILE",
        "Where to write the C# classes and pipeline. Default: the model's path, with .cs."
    );
    private readonly Option<string> _namespace = Flags.Text("--namespace", "NAME", "The namespace of the C#. Default: none.");
    private readonly Option<string> _className = Flags.Text(
        "--class-name",
        "NAME",
        "The class that holds the pipeline. Default: VarProModel."
    );
    private readonly Option<string> _threshold = Flags.Text(
        "--threshold",
        "P",
        "Two classes: predict the rarer one from this probability on. Default: 0.5."
    );
    private readonly Option<bool> _allSlots = Flags.Switch("--all-slots", "Encode every word and level of the kept columns.");

    public TrainCommand(Terminal terminal, CancellationToken cancellation)
    {
        Command = _data.Command(
            "train",
            "Select columns, train a model on them, and compare it with training on all.",
            [_model, _code, _namespace, _className, _threshold, _allSlots],
            takesOtherTargets: false
        );
        Command.SetAction(parsed => Run(parsed, terminal, cancellation));
    }

    public Command Command { get; }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string modelPath = parsed.GetValue(_model) ?? "VarProModel.zip";
        string codePath = parsed.GetValue(_code) ?? Path.ChangeExtension(modelPath, ".cs");
        string cleanPath = Path.ChangeExtension(modelPath, ".data.idv");
        var names = CodeNames.Checked(parsed.GetValue(_namespace), parsed.GetValue(_className) ?? "VarProModel");
        double? least = Threshold.Parse(parsed.GetValue(_threshold));
        using SelectionJob job = _data.Open(
            parsed,
            terminal,
            [("--model", modelPath), ("--code", codePath), ("The cleaned data", cleanPath)],
            cancellation
        );
        (Table table, SelectionPlan plan) = (job.Table, job.Plan);
        plan.Options = plan.Options with { SelectInsideColumns = !parsed.GetValue(_allSlots) };
        if (plan.Targets.Length > 1)
            throw new VarProException($"FastTree predicts one label, but --label names {plan.LabelName}. Train a model for each.");
        var trainer = new ModelTrainer(table, plan, cancellation);
        if (!plan.IsClassification && table.NeedsDouble(plan.Targets[0]))
        {
            terminal.Say(
                MessageKind.Note,
                [
                    $"FastTree rounds the label '{plan.LabelName}' to seven digits, which is coarse for its range. "
                        + "Subtract a starting value from it.",
                ]
            );
        }

        TrainedModel trained;
        using (ProgressLine progress = job.Progress())
            trained = TrainedModel.Of(trainer, least, progress);
        Encoding encoding = trained.Recipe.Encoding;
        bool needsCopy = !LoaderCode.SuitsTextLoader(encoding, table);
        using var files = new OutputFiles();
        files.Add(modelPath, ModelFile.Of(trained, table).Save);
        files.Add(codePath, ModelCode.Write(trained.Recipe, table, names, needsCopy ? Path.GetFileName(cleanPath) : null));
        if (needsCopy)
            files.Add(cleanPath, stream => trainer.Context.Data.SaveAsBinary(trainer.LabelledRows.With(encoding.Inputs), stream));

        void Print(IEnumerable<string> lines) => terminal.Summarize(() => terminal.Out.WriteLine(string.Join(Environment.NewLine, lines)));
        Print([trained.Selection.ToString(), "", trained.Comparison, .. trained.Remarks.Select(DisplayText.Printable)]);
        files.Replace();
        Print([DisplayText.Printable($"Saved the model to {modelPath}, and its C# classes and pipeline to {codePath}.")]);
        if (needsCopy)
            Print([DisplayText.Printable($"Saved a cleaned copy of the data, for the code's LoadData, to {cleanPath}.")]);
    }
}
