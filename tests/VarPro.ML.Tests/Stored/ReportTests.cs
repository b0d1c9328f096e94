using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using VarPro.ML.Reports;

namespace VarPro.ML.Tests.Stored;

public class ReportTests
{
    [Fact]
    public void AReportHasEveryPartAndNeedsNothingOutside()
    {
        VarProResult result = RealData.Penguins.Select(new() { Cutoff = VarProCutoff.OutOfBag });

        string html = result.ToHtml("penguins", ["a remark"]);

        Assert.Equal(
            [
                "What was kept",
                "How each feature acts",
                "Importance",
                "Strongest interactions",
                "What each number of features gives",
                "Importance by class",
                "Out-of-bag error",
                "Every feature",
                "How it was made",
            ],
            Headings(html)
        );
        Assert.Equal(4 + result.Selected.Count, Regex.Count(html, "<svg"));
        Assert.All(["a remark", "Gentoo", System.Net.WebUtility.HtmlEncode(result.Features[0].StrongestRules[0].Text)], part =>
            Assert.Contains(part, html, StringComparison.Ordinal)
        );
        Assert.DoesNotMatch(@"\b(src|href)=|url\((?!#)|@import", html);
        string[] ids = [.. Regex.Matches(html, " id=\"(.*?)\"").Select(match => match.Groups[1].Value)];
        Assert.Equal(ids.Distinct(), ids);
    }

    [Fact]
    public void ItNamesTheVersionTheOptionsWhatWasLeftOutAndTheVeryFile()
    {
        using var folder = new Folder();
        string file = folder.Houses();
        string hash = Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(file)));
        string[] flags = ["--label", "price", "--ignore", "DOOR", "--always", "luck", "--decimal", "point"];

        Tool.Run(["select", file, .. flags, "--threads", "1", "--report", folder["r.html"]]).Succeeded();

        Dictionary<string, string> made = Made(File.ReadAllText(folder["r.html"]));
        Assert.Matches(@"^\d+\.\d+\.\d+$", made["version"]);
        Assert.Equal(("'door'", "'luck'", string.Join(' ', flags)), (made["left out"], made["always kept"], made["flags"]));
        Assert.Matches($"^houses.csv, [0-9,]+ bytes, SHA-256 {hash}$", made["data"]);
        Assert.Equal("'Luck', 'Door'", Made(Houses.View(1).Rank(["Size", "Town"]).ToHtml())["left out"]);
        Assert.Equal("not recorded", Made(VarProResult.Load(Fixtures.PathOf("result-v4-top.json")).ToHtml())["version"]);
    }

    [Fact]
    public void CurvesComeInTheOrderOfTheSharesAndNoRuleIsOfAHandfulOfRows()
    {
        VarProResult result = RealData.Ames.Select();
        string[] byShare = [.. result.Selected.OrderByDescending(feature => feature.Share).Select(feature => feature.Name)];
        string html = result.ToHtml();

        Assert.NotEqual(byShare, result.Selected.Select(feature => feature.Name));
        Assert.Equal(byShare, Regex.Matches(html, "<summary>([^<]*) <small>").Select(match => match.Groups[1].Value));
        Assert.InRange(result.Selected.SelectMany(feature => feature.StrongestRules).Min(rule => rule.Rows), 10, 100);
        Assert.DoesNotContain("near cop", html, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void ItOpensWithTheCostAndTheSharesAndShowsADozenCurves()
    {
        Dataset data = Toy.With(1500, 16, 1, (x, noise) => 2 * x[0] + x[1..14].Sum() + noise);
        VarProResult result = data.Select();
        VarProResult two = data.Select(new() { Cutoff = VarProCutoff.Top(2) });

        Assert.Matches(@"<ul class=""kept""><li><span>x0001</span><meter[^>]*></meter><span>[2-5]\d\.\d%", result.ToHtml());
        Assert.Equal(12, Regex.Count(result.ToHtml(), "<details open>"));
        Assert.Matches(@"Held-out RMSE: 3\.\d+ with these 2, and [12]\.\d+ with all 16\. That is \d+% more error", two.ToHtml());
    }

    [Fact]
    public void SurvivalHasAMapByHorizonAndAnEmptySelectionHasItsWarning()
    {
        VarProResult result = RealData.Cirrhosis.Select(
            new() { Target = VarProTarget.RestrictedMeanSurvival("Event", 365, 1825), Cutoff = VarProCutoff.Above(500) }
        );

        Assert.Equal(
            ["Importance", "What each number of features gives", "Importance by horizon", "Every feature", "How it was made"], Headings(
                result.ToHtml()
            )
        );
        Assert.Contains("No feature passed the cutoff", result.ToHtml(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(9999, true)]
    [InlineData(float.PositiveInfinity, true)]
    public void AFarValueDoesNotSquashACurve(float code, bool isByRank)
    {
        Dataset data = Toy.With(1000, 2, 1, (x, noise) => x[0] + 0.1 * noise);
        data = data.With("x0001", Array.ConvertAll(data.Numbers("x0001"), value => value > 1.5 ? code : value));

        string figure = Regex.Match(data.Select().ToHtml(), "<figure>.*?</figure>", RegexOptions.Singleline).Value;

        Assert.Equal(isByRank, figure.Contains("Spaced by rank", StringComparison.Ordinal));
        string curve = Regex
            .Matches(figure, "<polyline points=\"([^\"]*)\"")
            .Select(line => line.Groups[1].Value)
            .MaxBy(points => points.Length)!;
        Assert.InRange(curve.Split(' ').Select(point => point.Split('.', ',')[0]).Distinct().Count(), 20, 64);
    }

    [Fact]
    public void NamesStayText()
    {
        const string hostile = "</script><img src=x>\u0001_{a}\ud800";
        Dataset data = Toy.With(300, 3, 1, (x, _) => x[0] > 0.5 ? "<b>one</b>"
            : x[1] > 0 ? "two"
            : "three");
        data = data.With(hostile, data.Features["x0001"])
            .With("x0002", Array.ConvertAll(data.Numbers("x0002"), value => value > 0 ? hostile : "<u>"));

        string html = data.Select().ToHtml("<i>title</i>", ["<u>note</u>"]);

        Assert.DoesNotMatch("<(img|b|i|u)[ >]", html);
        Assert.Equal(2, Regex.Count(html, "</script>"));
        Assert.Contains(TableRows(html), row => row[1].StartsWith("</script><img src=x>", StringComparison.Ordinal));
    }

    [Fact]
    public void FiftyThousandFeaturesAreAllSearchableButOnlyAPageIsDrawn()
    {
        JsonNode json = JsonNode.Parse(Toy.Linear().Select().ToJson())!;
        JsonArray features = json["features"]!.AsArray();
        JsonNode last = features[^1]!;
        last["strongestRules"] = new JsonArray();
        for (int rank = features.Count + 1; rank <= 50_000; rank++)
        {
            features.Add(last.DeepClone());
            (features[^1]!["rank"], features[^1]!["name"]) = (rank, $"gene{rank}");
        }

        string html = VarProResult.FromJson(json.ToJsonString()).ToHtml();

        Assert.Equal("gene50000", TableRows(html)[49_999][1]);
        Assert.InRange(Regex.Count(html, "<tr>"), 50, 100);
        Assert.InRange(html.Length, 0, 2_000_000);
    }

    private static IEnumerable<string> Headings(string html) =>
        Regex.Matches(html, "<h2>(.*?)</h2>").Select(match => match.Groups[1].Value);

    private static string[][] TableRows(string html) =>
        JsonSerializer.Deserialize<string[][]>(Regex.Match(html, "application/json\">(.*?)</script>").Groups[1].Value)!;

    private static Dictionary<string, string> Made(string html) =>
        Regex.Matches(html, "<dt>(.*?)</dt><dd>(.*?)</dd>")
            .ToDictionary(match => match.Groups[1].Value, match => System.Net.WebUtility.HtmlDecode(match.Groups[2].Value));
}
