using System.Text.RegularExpressions;

namespace VarPro.ML.Cli.Training;

/// <summary>The namespace and the class of the generated code.</summary>
internal sealed partial record CodeNames(string? Namespace, string Class)
{
    private static readonly string[] Taken =
    [
        "ModelInput",
        "ModelOutput",
        "ModelInputJson",
        "LoadData",
        "BuildPipeline",
        "LoadPredictor",
        "PredictExample",
        "System",
        "Microsoft",
    ];

    public static CodeNames Checked(string? space, string name) =>
        Taken.Contains(name)
            ? throw new VarProException($"--class-name is '{name}', which the generated code uses itself. Choose another.")
            : new CodeNames(
                space is null ? null : string.Join('.', space.Split('.').Select(part => Escaped(part, "--namespace", space))),
                Escaped(name, "--class-name", name)
            );

    // Every keyword is in lower case, and an at sign makes it a name.
    private static string Escaped(string name, string flag, string given) =>
        !Identifier().IsMatch(name)
            ? throw new VarProException(
                $"{flag} is '{given}', which is not a C# name. Use letters, digits and underscores, with a letter first."
            )
        : name.All(char.IsAsciiLetterLower) ? "@" + name
        : name;

    [GeneratedRegex(@"\A\p{L}[\p{L}\p{Nd}_]{0,200}\z")]
    private static partial Regex Identifier();
}
