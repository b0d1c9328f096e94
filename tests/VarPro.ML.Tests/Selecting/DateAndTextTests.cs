using System.Text.RegularExpressions;
using Microsoft.ML.Data;
using VarPro.ML.Reports;
using static System.FormattableString;

namespace VarPro.ML.Tests.Selecting;

/// <summary>Signal in the parts of a date, and in text with no spaces.</summary>
public class DateAndTextTests
{
    [Theory]
    [InlineData("weekday", "Saturday")]
    [InlineData("hour", "hour > 17")]
    [InlineData("month", "July")]
    public void APartOfADateIsScoredAsTheDateAndNamed(string part, string inRule)
    {
        Dataset data = Dated(when => part switch
        {
            "weekday" => when.DayOfWeek == DayOfWeek.Saturday,
            "hour" => when.Hour >= 18,
            _ => when.Month == 7,
        });

        VarProResult result = data.Select(new() { Cutoff = VarProCutoff.Top(1) });

        VarProFeature date = result.Features[0];
        Assert.Equal(("when", $"when's {part}"), (date.Name, date.EffectAxis));
        Assert.InRange(result.SkillWithSelected!.Value, 0.95, 1);
        Assert.Contains(date.StrongestRules, rule => rule.Text.Contains(inRule, StringComparison.Ordinal));
        VarProEffectPoint highest = date.Effect.MaxBy(point => point.Effect)!;
        Assert.True(part == "hour" ? highest.Value >= 18 : highest.Category == inRule);

        // A Saturday evening in July and a Monday morning in March, years after the fit.
        IDataView later = new ArrayView(2).With("when", (DateTime[])[new(2031, 7, 5, 20, 0, 0), new(2031, 3, 3, 8, 0, 0)]);
        float[] estimates = [.. result.GetExplainer().Transform(later).GetColumn<float>("Estimate")];
        Assert.Equal([10, 0], estimates, (float a, float b) => Math.Abs(a - b) < 1.5);
    }

    [Fact]
    public void DatesAreShownAsDates()
    {
        VarProResult result = VarProResult.FromJson(Dated(when => when.Year >= 2021).Select().ToJson());

        VarProFeature date = result["when"];
        Assert.Equal("when", date.EffectAxis);
        Assert.All(date.Effect, point => Assert.Equal(point.Value!.Value, point.Date!.Value.ToOADate(), 1e-5));
        Assert.Contains(date.StrongestRules, rule => Regex.IsMatch(rule.Text, @"^(when <= 2020-1|2021-0\d-\d\d [\d:]+ < when)"));
        Assert.Matches(@">20\d\d-\d\d-\d\d</text>", result.ToHtml());
    }

    [Fact]
    public void TheCommandSeesThePartsOfADateAndNoneInADuration()
    {
        using var folder = new Folder();
        Dataset data = Dated(when => when.DayOfWeek == DayOfWeek.Sunday);
        IEnumerable<string> lines = ((DateTime[])data.Features["when"]).Select(
            (when, row) => Invariant($"{when:yyyy-MM-dd HH:mm},{row % 50}:30:00,{data.Numbers("Label")[row] + row % 50 / 10.0}\n")
        );

        VarProResult result = Tool.Select(folder.Write("dates.csv", "when,took,y\n" + string.Concat(lines)), "--label", "y");

        Assert.Equal(["when's weekday", "took"], result.Selected.Select(feature => feature.EffectAxis));
        Assert.All(result["took"].Effect, point => Assert.Null(point.Date));
    }

    [Theory]
    [InlineData("今天 东西 价格 包装 朋友 时间 颜色 商店", "满意", "失望")]
    [InlineData("きょう かいもの ねだん はこ ともだち じかん いろ おみせ", "うれしい", "ざんねん")]
    [InlineData("วันนี้ สินค้า ราคา กล่อง เพื่อน เวลา สี ร้าน", "ชอบ", "แย่")]
    public void TextWithNoSpacesIsScoredByItsLetters(string fillers, string good, string bad)
    {
        Random random = Draws.For("unspaced", 1);
        bool[] label = Draws.Repeat(600, () => random.Next(2) == 0);
        string Filler() => string.Concat(random.GetItems(fillers.Split(' '), 3));
        Dataset data = Toy.Linear(600, 2) with { Label = label };

        VarProResult result = data.With("review", Array.ConvertAll(label, liked => Filler() + (liked ? good : bad) + Filler())).Select();

        Assert.Equal("review", result.Features[0].Name);
        Assert.InRange(result.SkillWithSelected!.Value, 0.98, 1);
    }

    [Fact]
    public void ShortNamesWithNoSpacesAreStillIds()
    {
        string[] names = [.. Enumerable.Range(0, 300).Select(row => $"{(char)(0x4E00 + row % 20)}{(char)(0x5000 + row)}文")];

        Assert.Equal(FeatureStatus.Identifier, Toy.Linear().With("name", names).Select()["name"].Status);
    }

    /// <summary>Ten years of times. The label is 10 where the condition holds, plus a little noise.</summary>
    private static Dataset Dated(Func<DateTime, bool> isHigh)
    {
        Random random = Draws.For("dates", 1);
        DateTime[] dates = Draws.Repeat(1500, () => new DateTime(2016, 1, 1).AddMinutes(random.Next(3650 * 1440)));
        float[] label = Array.ConvertAll(dates, when => (float)((isHigh(when) ? 10 : 0) + 0.3 * random.Normal()));
        return (Toy.Linear(1500, 2) with { Label = label }).With("when", dates);
    }
}
