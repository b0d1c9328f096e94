using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Files;
using VarPro.ML.Cli.Output;
using VarPro.ML.Cli.Tables;
using VarPro.ML.Cli.Training;

namespace VarPro.ML.Cli.Commands;

/// <summary>varpro train: selects, trains FastTree, and writes the model and its code.</summary>
internal sealed class TrainCommand
{
    private readonly Argument<string?> _file = Flags.DataFile(ArgumentArity.ExactlyOne);
    private readonly SelectionFlags _selection = new();
    private readonly FileFlags _reading = new();
    private readonly Option<string> _model = Flags.Text("--model", "FILE", "Where to save the model. Default: VarProModel.zip.");
    private readonly Option<string> _code = Flags.Text(
        "--code",
        "FILE",
        "Where to write the C# classes and pipeline. Default: the model's path, with .cs."
    );

    public TrainCommand(Terminal terminal, CancellationToken cancellation)
    {
        Command = new Command("train", "Select columns, train FastTree on them, and compare it with training on all.") { _file }.With([
            .. _selection.ForLabels,
            _model,
            _code,
            .. _reading.All,
        ]);
        Command.SetAction(parsed => Run(parsed, terminal, cancellation));
    }

    public Command Command { get; }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string path = parsed.GetValue(_file)!,
            modelPath = parsed.GetValue(_model) ?? "VarProModel.zip",
            codePath = parsed.GetValue(_code) ?? Path.ChangeExtension(modelPath, ".cs");
        SelectionRequest request = _selection.Read(parsed);
        OutputFiles.Check([path], ("--model", modelPath), ("--code", codePath));
        using var file = new InputFile(path, terminal.In);
        Table table = Table.Read(file, request.Inform(_reading.Read(parsed, new FileSettings())), cancellation);
        var plan = new SelectionPlan(request, table);
        if (plan.Targets.Length > 1)
            throw new VarProException($"FastTree predicts one label, but --label names {plan.LabelName}. Train a model for each.");
        terminal.Say("Note", plan.Notes);

        var trainer = new ModelTrainer(table, plan, cancellation);
        VarProResult result;
        string comparison;
        using (var progress = new ProgressLine(terminal, parsed.GetValue(_selection.Quiet)))
        {
            result = plan.Select(new TableView(table, plan.Columns(NumberDataViewType.Double)), progress, cancellation);
            comparison = CrossValidation.Compare(trainer, result, fraction => progress.Show("Cross-validating", fraction));
        }
        ModelRecipe recipe = trainer.RecipeFor(ModelTrainer.Kept(result));
        IDataView data = trainer.View(recipe.Inputs);
        ITransformer model = recipe.Build(trainer.Context).Fit(data);
        OutputFiles.Replace(modelPath, stream => trainer.Context.Model.Save(model, data.Schema, stream));
        OutputFiles.Replace(codePath, ModelCode.Write(recipe, table));

        terminal.Out.WriteLine($"{result}{Environment.NewLine}{Environment.NewLine}{comparison}");
        terminal.Out.WriteLine(DisplayText.Printable($"Saved the model to {modelPath}, and its C# classes and pipeline to {codePath}."));
    }
}
