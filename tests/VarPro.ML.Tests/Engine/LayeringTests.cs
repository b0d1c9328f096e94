using System.Text.RegularExpressions;

namespace VarPro.ML.Tests.Engine;

public class LayeringTests
{
    [Fact]
    public void EachFolderUsesOnlyThoseAboveItInTheArchitecturePage()
    {
        string library = Path.Combine(RealData.Repository, "src", "VarPro.ML");
        string[] folders = [.. Directory.GetDirectories(library).Select(folder => Path.GetFileName(folder)).Except(["bin", "obj"])];
        string page = Manual.Text("docs/architecture.md");
        List<string> order =
        [
            .. Regex.Matches(page, @"^\| (\w+) \|", RegexOptions.Multiline).Select(row => row.Groups[1].Value).Intersect(folders),
        ];

        Assert.Equal(folders.Order(), order.Order());
        foreach (string folder in folders)
        {
            string code = string.Concat(
                Directory.GetFiles(Path.Combine(library, folder), "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText)
            );
            IEnumerable<string> used = Regex
                .Matches(code, $@"VarPro\.ML\.({string.Join('|', folders)})[;.]")
                .Select(use => use.Groups[1].Value);
            Assert.All(used, other => Assert.True(order.IndexOf(other) <= order.IndexOf(folder), $"{folder} uses {other}."));
        }
    }

    [Fact]
    public void TheRootHoldsOnlyWhatUsersSee()
    {
        string[] files = Directory.GetFiles(Path.Combine(RealData.Repository, "src", "VarPro.ML"), "*.cs");

        Assert.All(files, file => Assert.Matches(@"(?m)^public ", File.ReadAllText(file)));
    }
}
