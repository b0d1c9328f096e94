using System.Text.RegularExpressions;

namespace VarPro.ML.Tests.Pipelines;

/// <summary>Every C# snippet of the docs goes on from the README's, and brings its own usings.</summary>
public class SnippetTests
{
    public static TheoryData<string, int> Snippets()
    {
        var snippets = new TheoryData<string, int>();
        foreach (string page in Manual.Pages)
        {
            for (int index = 0; index < SnippetsOf(page).Length; index++)
                snippets.Add(page, index);
        }
        return snippets;
    }

    [Theory]
    [MemberData(nameof(Snippets))]
    public void ASnippetCompilesAndRuns(string page, int index)
    {
        using var folder = new Folder();
        string[] parts = [.. new[] { SnippetsOf("README.md")[0], SnippetsOf(page)[index] }.Distinct()];
        ILookup<bool, string> byUsing = parts.SelectMany(part => part.Split('\n')).ToLookup(line => Regex.IsMatch(line, @"^using [\w.]+;"));
        string code = string.Join(
            '\n',
            [.. byUsing[true].Distinct(), .. byUsing[false], "model.GetVarProResult().Save(\"checked.json\");"]
        );
        code = Regex.Replace(code, "\"(samples/[^\"]*)\"", "System.IO.Path.Combine(args[0], \"$1\")");
        code = Regex.Replace(code, @"""(\w+\.(json|html|zip))""", "System.IO.Path.Combine(args[1], \"$1\")");

        Compiler.Run([code], RealData.Repository, folder[""]);

        Assert.Contains("bill_length_mm", VarProResult.Load(folder["checked.json"]).Names());
    }

    private static string[] SnippetsOf(string page) =>
        [.. Regex.Matches(Manual.Text(page), "```csharp\n(.*?)```", RegexOptions.Singleline).Select(match => match.Groups[1].Value)];
}
