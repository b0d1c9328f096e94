using System.Text.RegularExpressions;

namespace VarPro.ML.Tests.Command;

public class WalkThroughTests
{
    [Fact]
    public void TheCommandsRunAndPrintWhatThePagesShow()
    {
        using var folder = new Folder();
        string Placed(string word) =>
            word.StartsWith("samples/", StringComparison.Ordinal) ? Path.Combine(RealData.Repository, word)
            : word.StartsWith("ames.", StringComparison.Ordinal) ? folder[word]
            : word;
        string page = Manual.Text("docs/walk-through.md");

        Outcome[] steps =
        [
            .. Regex.Matches(page, "\n    varpro (.*)").Select(line =>
                Tool.Run([.. line.Groups[1].Value.Split(' ').Select(Placed)]).Succeeded()
            ),
        ];

        string[] shown = [.. Regex.Matches(page, "```text\n(.*?)\n```", RegexOptions.Singleline).Select(block => block.Groups[1].Value)];
        Assert.All(shown[0].Split('\n'), line => Assert.Contains(line, steps[0].Out, StringComparison.Ordinal));
        Assert.All(shown[0].Split('\n')[..3], line => Assert.Contains(line, Manual.Text("README.md"), StringComparison.Ordinal));

        // FastTree's last digits can differ between processors.
        Assert.Matches(@"Without selection +73 .* 0\.9[01]\d* .*\nWith selection +40 .* 0\.9[12]", steps[1].Out);
        Assert.Equal(2931, steps[2].Out.TrimEnd().Split('\n').Length);

        // The first result is clean: no stage, no warning, and no word of its rows' order.
        Assert.All(steps[0].Error.TrimEnd().Split('\n'), line => Assert.StartsWith("Note: ", line, StringComparison.Ordinal));
        Assert.DoesNotContain("Warning", steps[0].Out, StringComparison.Ordinal);
        Assert.DoesNotContain("Neighbouring", steps[0].Out + steps[0].Error, StringComparison.Ordinal);
    }
}
