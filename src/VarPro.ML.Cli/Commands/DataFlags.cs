using System.CommandLine;
using System.Diagnostics;
using VarPro.ML.Cli.Output;

namespace VarPro.ML.Cli.Commands;

/// <summary>A file that has been read, and the selection to run on it.</summary>
internal sealed record SelectionJob(
    InputFile File,
    TableOptions Settings,
    Table Table,
    SelectionPlan Plan,
    ModelBuilderFile? Config,
    TimeSpan LoadTime,
    Func<ProgressLine> Progress
) : IDisposable
{
    public InputFile? ValidationFile { get; init; }

    public void Dispose()
    {
        File.Dispose();
        ValidationFile?.Dispose();
    }
}

/// <summary>What every command that selects takes: a file or a Model Builder file, how to read it, and what to explain.</summary>
internal sealed class DataFlags(string? ownTrainer = null)
{
    private readonly Argument<string?> _file = Flags.DataFile(ArgumentArity.ZeroOrOne);
    private readonly SelectionFlags _selection = new();

    public Option<string> Config { get; } =
        Flags.Text("--mbconfig", "FILE", "Take the data, label and column purposes from a Model Builder file.");

    public FileFlags Reading { get; } = new();

    public QuestionFlags Questions { get; } = new(ownTrainer);

    public Command Command(string name, string description, Option[] flags, bool takesOtherTargets) =>
        new Command(name, description) { _file }.With([
            .. _selection.ForLabels,
            .. Questions.ForAll,
            .. flags,
            Config,
            .. takesOtherTargets ? _selection.ForOtherTargets : [],
            .. Reading.All,
        ]);

    /// <summary>Checks the flags and the outputs' paths, and only then reads the file.</summary>
    public SelectionJob Open(
        ParseResult parsed,
        Terminal terminal,
        (string Flag, string? Path)[] outputs,
        CancellationToken cancellation,
        string? otherInput = null,
        bool isForAnswers = false
    )
    {
        ModelBuilderFile? config = parsed.GetValue(Config) is { } configPath ? new ModelBuilderFile(configPath) : null;
        string path = parsed.GetValue(_file)
            ?? config?.FindData()
            ?? throw new VarProException($"Name a data file, as in: varpro {parsed.CommandResult.Command.Name} data.csv --label NAME");
        SelectionRequest request = Questions.Inform(_selection.Read(parsed, config), parsed);
        TableOptions settings = request.Inform(Reading.Read(parsed, config?.Settings ?? new TableOptions())) with
        {
            IsForAnswers = isForAnswers,
        };
        string? validationPath = parsed.GetValue(Questions.Validation);
        OutputPaths.Check(terminal, [path, parsed.GetValue(Config), otherInput, validationPath], outputs);
        if (validationPath == "-" && (path == "-" || otherInput == "-"))
            throw new VarProException("Standard input can be read only once. Name a file for --validation.");

        var clock = Stopwatch.StartNew();
        var file = new InputFile(path, terminal.In);
        InputFile? validation = null;
        try
        {
            validation = validationPath is null ? null : new InputFile(validationPath, terminal.In);
            Table table;
            using (ProgressLine progress = Progress())
            {
                progress.Show("Reading the file", 0);
                table = Table.Read(file, settings, cancellation);
            }
            var plan = new SelectionPlan(request, table);
            if (validation is not null)
                plan.ReadValidation(validation, new TableOptions { Quoting = settings.Quoting }, cancellation);
            terminal.Say(MessageKind.Note, plan.Notes);
            return new SelectionJob(file, settings, table, plan, config, clock.Elapsed, Progress) { ValidationFile = validation };
        }
        catch
        {
            file.Dispose();
            validation?.Dispose();
            throw;
        }

        ProgressLine Progress() => new(terminal, parsed.GetValue(_selection.Quiet));
    }
}
