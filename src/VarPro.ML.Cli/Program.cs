using System.CommandLine;
using System.Text;
using VarPro.ML.Cli.Commands;
using VarPro.ML.Cli.Output;

namespace VarPro.ML.Cli;

internal static class Program
{
    private const int BadInput = 1,
        BadUsage = 2,
        Fault = 3,
        Interrupted = 130;

    // Each column takes a few kilobytes however few its rows, and sampling only thins rows.
    private const string OutOfMemory =
        "The memory ran out. If the file has many rows, lower --memory, so that they are sampled. If it has tens of thousands of columns, "
        + "that will not help: each needs a few kilobytes. Save it with fewer columns, or as LibSVM if most cells are zero.";

    public static int Run(string[] args, Terminal terminal, CancellationToken cancellation = default)
    {
        var root = new RootCommand("Feature selection by Variable Priority: which columns of a file tell about its label?")
        {
            new SelectCommand(terminal, cancellation).Command,
            new ApplyCommand(terminal, cancellation).Command,
            new TrainCommand(terminal, cancellation).Command,
            new ExplainCommand(terminal, cancellation).Command,
            new PredictCommand(terminal, cancellation).Command,
        };
        try
        {
            // Response files are off, because a column's name can start with @.
            ParseResult parsed = root.Parse(
                args.Length == 0 ? ["--help"] : args,
                new ParserConfiguration { ResponseFileTokenReplacer = null }
            );
            if (parsed.Errors.Count == 0)
            {
                int code = parsed.Invoke(
                    new InvocationConfiguration
                    {
                        Output = terminal.Out,
                        Error = terminal.Error,
                        EnableDefaultExceptionHandler = false,
                    }
                );
                terminal.Out.Flush();
                return code;
            }

            terminal.Say(
                MessageKind.Error,
                parsed.Errors.Select(error =>
                    string.Join(' ', error.Message.Split(['\r', '\n', '\t'], StringSplitOptions.RemoveEmptyEntries))
                )
            );
            terminal.Error.WriteLine(
                $"See: varpro {(parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ")}--help"
            );
            return BadUsage;
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
        catch (Exception error) when (error is VarProException or IOException or UnauthorizedAccessException)
        {
            terminal.Say([((error as VarProException)?.Said ?? error.Message) with { Kind = MessageKind.Error }]);
            return BadInput;
        }
        catch (OutOfMemoryException)
        {
            terminal.Say(MessageKind.Error, [OutOfMemory]);
            return BadInput;
        }
        catch (Exception error)
        {
            terminal.Say(MessageKind.Error, [$"An unexpected {error.GetType().Name} stopped the command: {error.Message}"]);
            return Fault;
        }
    }

    private static int Main(string[] args)
    {
        using var interrupt = new CancellationTokenSource();
        Console.CancelKeyPress += (_, press) =>
        {
            // The first Ctrl+C stops tidily; a second one stops at once.
            press.Cancel = !interrupt.IsCancellationRequested;
            interrupt.Cancel();
        };
        using var stream = new StandardOutput();
        using var output = new StreamWriter(stream, Console.IsOutputRedirected ? new UTF8Encoding(false) : Console.Out.Encoding, 1 << 16);
        var terminal = new Terminal(Console.OpenStandardInput, output, Console.Error)
        {
            OutIsScreen = !Console.IsOutputRedirected,
            ErrorIsScreen = !Console.IsErrorRedirected,
            InPath = OperatingSystem.IsWindows() ? null : "/dev/stdin",
        };
        try
        {
            int code = Run(args, terminal, interrupt.Token);
            output.Flush();
            return code;
        }
        catch (Exception error) when (error is IOException or VarProException)
        {
            // Standard error is unwritable too, or has already been told of an earlier fault.
            return BadInput;
        }
    }
}
