namespace VarPro.ML.Tests.Support;

/// <summary>The README and the docs, by their paths in the repository.</summary>
internal static class Manual
{
    public static IEnumerable<string> Pages =>
        Directory.GetFiles(PathOf("docs"), "*.md").Select(path => "docs/" + Path.GetFileName(path)).Concat(["README.md", "CHANGELOG.md"]);

    public static string PathOf(string page) => Path.Combine(RealData.Repository, page);

    public static string Text(string page) => File.ReadAllText(PathOf(page)).ReplaceLineEndings("\n");
}
