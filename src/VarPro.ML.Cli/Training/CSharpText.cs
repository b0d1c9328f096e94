using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>Turns users' text into C# that is only ever a literal or a harmless name.</summary>
internal static class CSharpText
{
    public static string Literal(string text) =>
        $"\"{string.Concat(text.Select(letter => letter switch
    {
        '"' or '\\' => $"\\{letter}",
        >= ' ' and <= '~' => letter.ToString(),
        _ => Invariant($"\\u{(int)letter:X4}"),
    }))}\"";

    public static string Literal(float number) => Invariant($"{number:R}f");

    public static string ArrayOf(IEnumerable<string> items) =>
        string.Join(", ", items) is { Length: <= 70 } line ? $"new[] {{ {line} }}" : $"new[]{Block(items)}";

    /// <summary>Items in braces, a line each, as deep as a step of the pipeline needs them.</summary>
    public static string Block(IEnumerable<string> items) =>
        $"\n            {{\n{string.Concat(items.Select(item => $"                {item},\n"))}            }}";

    /// <summary>A name in Pascal case, which no keyword is, that is not yet in <paramref name="used"/>.</summary>
    public static string Identifier(string text, HashSet<string> used)
    {
        string[] words = string.Concat(text.Select(letter => char.IsLetterOrDigit(letter) ? letter : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string name = string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        name =
            name.Length > 0 && char.IsLetter(name[0]) ? name[..Math.Min(name.Length, 100)] : "Column" + name[..Math.Min(name.Length, 100)];
        string unique = name;
        for (int copy = 2; !used.Add(unique); copy++)
            unique = Invariant($"{name}_{copy}");
        return unique;
    }
}
