using System.Text.RegularExpressions;

namespace VarPro.ML.Tests.Command;

/// <summary>The manual's links lead somewhere, and it names the flags that the tool has.</summary>
public class ManualTests
{
    [Fact]
    public void EveryLinkLeadsToAFileAndAHeading() =>
        Assert.All(
            Manual.Pages.SelectMany(page => Matches(Manual.Text(page), @"\]\((?!https:)([^)]+)\)").Select(link => (page, link))),
            found =>
            {
                string[] parts = found.link.Split('#');
                string target = Path.Combine(Path.GetDirectoryName(found.page)!, parts[0]);
                Assert.True(Path.Exists(Manual.PathOf(target)));
                if (parts is [_, var anchor])
                    Assert.Contains(anchor, Matches(Manual.Text(target), @"(?m)^#+ ([^\r\n]+)").Select(AnchorOf));
            }
        );

    [Fact]
    public void EveryFlagIsInTheManualAndNoOther()
    {
        const string flag = @"(?<![\w-])(--[a-z][a-z-]+)";
        string[] commands = ["select", "apply", "explain", "train", "predict"];
        string[] ofDotnet = ["--add-source", "--global", "--name", "--project"];

        Assert.Equal(
            commands.SelectMany(command => Matches(Tool.Run(command, "--help").Succeeded().Out, flag)).Distinct().Order(),
            Manual.Pages.SelectMany(page => Matches(Manual.Text(page), flag)).Except(ofDotnet).Order()
        );
    }

    private static string AnchorOf(string heading) => Regex.Replace(heading.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-');

    private static IEnumerable<string> Matches(string text, string pattern) =>
        Regex.Matches(text, pattern).Select(match => match.Groups[1].Value);
}
