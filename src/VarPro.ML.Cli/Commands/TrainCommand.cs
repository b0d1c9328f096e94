using System.CommandLine;
using Microsoft.ML;
using VarPro.ML.Cli.Output;
using VarPro.ML.Cli.Tables;
using VarPro.ML.Cli.Training;
using VarPro.ML.Selection;
using static System.FormattableString;

namespace VarPro.ML.Cli.Commands;

/// <summary>varpro train: selects, trains FastTree, and writes the model and its code.</summary>
internal sealed class TrainCommand
{
    private readonly DataFlags _data = new();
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

    public TrainCommand(Terminal terminal, CancellationToken cancellation)
    {
        Command = _data.Command(
            "train",
            "Select columns, train FastTree on them, and compare it with training on all.",
            [_model, _code, _namespace, _className],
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
        using SelectionJob job = _data.Open(
            parsed,
            terminal,
            [("--model", modelPath), ("--code", codePath), ("The cleaned data", cleanPath)],
            cancellation
        );
        (Table table, SelectionPlan plan) = (job.Table, job.Plan);
        if (plan.Targets.Length > 1)
            throw new VarProException($"FastTree predicts one label, but --label names {plan.LabelName}. Train a model for each.");
        if (!plan.IsClassification && table.NeedsDouble(plan.Targets[0]))
        {
            terminal.Say(
                "Note",
                [
                    $"FastTree rounds the label '{plan.LabelName}' to seven digits, which is coarse for its range. Subtract a starting value from it.",
                ]
            );
        }

        var trainer = new ModelTrainer(table, plan, cancellation);
        SelectionRun selection;
        string comparison;
        using (ProgressLine progress = job.Progress())
        {
            selection = plan.Select(trainer.Selector(progress), trainer.AllRows);
            comparison = CrossValidation.Compare(trainer, selection, plan.Options.Seed!.Value, fraction =>
                progress.Show("Cross-validating", fraction)
            );
        }
        (ITransformer model, ModelRecipe recipe) = trainer.Train(selection, trainer.LabelledRows);
        var saved = ModelFile.Of(model, recipe, table);
        string[] classes = recipe.IsClassification ? FoldMetrics.ClassesOf(model.GetOutputSchema(saved.Inputs)) : [];
        string? positive = classes.Length == 2 ? trainer.PositiveClass(classes) : null;
        bool needsCopy = !ModelCode.SuitsTextLoader(recipe, table);
        OutputFiles.Replace(modelPath, stream => saved.Save(trainer.Context, stream));
        OutputFiles.Replace(
            codePath,
            ModelCode.Write(recipe, table, names, classes, positive, needsCopy ? Path.GetFileName(cleanPath) : null)
        );
        if (needsCopy)
        {
            var clean = new TableView(table, recipe.Inputs) { RequiredColumn = plan.Targets[0] };
            OutputFiles.Replace(cleanPath, stream => trainer.Context.Data.SaveAsBinary(clean, stream));
        }

        terminal.Out.WriteLine($"{selection.Result}{Environment.NewLine}{Environment.NewLine}{comparison}");
        string?[] lines =
        [
            positive is null ? null : $"AUC, F1 and the probability are those of the class '{positive}'.",
            (
                selection.Result.Selected.Count > 0
                    ? Invariant($"Trained on {recipe.FeatureNames.Length} column(s): ")
                    : "Nothing was selected, so it trained on the top-ranked: "
            ) + $"{DisplayText.List(recipe.FeatureNames)}.",
            $"Saved the model to {modelPath}, and its C# classes and pipeline to {codePath}.",
            needsCopy ? $"Saved a cleaned copy of the data, for the code's LoadData, to {cleanPath}." : null,
        ];
        foreach (string line in lines.OfType<string>())
            terminal.Out.WriteLine(DisplayText.Printable(line));
    }
}
