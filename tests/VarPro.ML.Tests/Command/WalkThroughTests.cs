using System.Globalization;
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
        string[] printed = [.. shown[0].Split('\n').Where(line => line.Trim() != "...")];
        Assert.All(printed, line => Assert.Contains(line, steps[0].Out, StringComparison.Ordinal));
        Assert.All(printed, line => Assert.Contains(line, Manual.Text("README.md"), StringComparison.Ordinal));

        // FastTree's last digits can differ between processors.
        static IEnumerable<double> FiguresIn(string text) =>
            Regex
                .Matches(text, @"selection +(\d+) +(\d+) \+/- \d+ +([\d.]+)")
                .SelectMany(row => row.Groups.Values.Skip(1))
                .Select(cell => double.Parse(cell.Value, CultureInfo.InvariantCulture));
        Assert.Equal(6, FiguresIn(shown[1]).Count());
        Assert.Equal(FiguresIn(shown[1]), FiguresIn(steps[1].Out), (a, b) => Math.Abs(a / b - 1) < 0.02);
        Assert.Equal(2931, steps[2].Out.TrimEnd().Split('\n').Length);

        // The first result is clean: no stage, no warning, and no word of its rows' order.
        Assert.All(steps[0].Error.TrimEnd().Split('\n'), line => Assert.StartsWith("Note: ", line, StringComparison.Ordinal));
        Assert.DoesNotContain("Warning", steps[0].Out, StringComparison.Ordinal);
        Assert.DoesNotContain("Neighbouring", steps[0].Out + steps[0].Error, StringComparison.Ordinal);
    }
}
