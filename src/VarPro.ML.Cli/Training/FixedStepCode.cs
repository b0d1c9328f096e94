using System.Text.RegularExpressions;

namespace VarPro.ML.Cli.Training;

/// <summary>The very source of FixedStep that the tool runs, as a private class with only the members that a pipeline needs.</summary>
internal static partial class FixedStepCode
{
    public static string For(string pipeline)
    {
        using var reader = new StreamReader(typeof(FixedStepCode).Assembly.GetManifestResourceStream("FixedStep.cs")!);
        string source = reader.ReadToEnd().ReplaceLineEndings("\n");
        source = source[source.IndexOf("///", StringComparison.Ordinal)..source.LastIndexOf("\n}", StringComparison.Ordinal)];
        HashSet<string> called = [.. Call().Matches(pipeline).Select(call => call.Groups["name"].Value)];

        // A member calls only those below it, but for Softmax, which needs Keys as its pipeline does.
        List<string> kept = [];
        foreach (string member in BetweenMembers().Split(source))
        {
            if (Helper().Match(member) is { Success: true } helper && !called.Contains(helper.Groups["name"].Value))
                continue;
            kept.Add(member);
            called.UnionWith(Word().Matches(member).Select(word => word.Value));
        }
        string text = string.Join("\n\n", kept).Replace("internal sealed", "private sealed", StringComparison.Ordinal) + "\n}";
        return string.Join('\n', text.Split('\n').Select(line => $"    {line}".TrimEnd()));
    }

    [GeneratedRegex(@"\n\n(?=    \S)")]
    private static partial Regex BetweenMembers();

    [GeneratedRegex(@"FixedStep\.(?<name>\w+)\(ml")]
    private static partial Regex Call();

    [GeneratedRegex(@"^    \w+ (static \S+|sealed class) (?<name>\w+)", RegexOptions.Multiline)]
    private static partial Regex Helper();

    [GeneratedRegex(@"(?<![\w.])\w+(?=[(>])")]
    private static partial Regex Word();
}
