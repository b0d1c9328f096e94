using System.CommandLine;

namespace VarPro.ML.Cli.Commands;

/// <summary>Short ways to declare a flag.</summary>
internal static class Flags
{
    public static Option<string> Text(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    public static Option<int?> Number(string name, string description) => new(name) { HelpName = "N", Description = description };

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    /// <summary>It can be repeated, and each value can be a list with commas.</summary>
    public static Option<string[]> List(string name, string description, string valueName = "A,B") =>
        new(name) { HelpName = valueName, Description = description };

    public static Option<string> Choice(string name, string description, params string[] choices) =>
        new Option<string>(name) { Description = description }.AcceptOnlyFromAmong(choices);

    public static Argument<string?> DataFile(ArgumentArity arity) =>
        new("FILE")
        {
            Description =
                "Delimited or aligned text, ARFF, LibSVM, JSON records, Excel or Parquet, plain or packed; "
                + "a folder of Parquet parts; - for standard input.",
            Arity = arity,
        };

    public static Command With(this Command command, params Option[] options)
    {
        Array.ForEach(options, command.Options.Add);
        return command;
    }
}
