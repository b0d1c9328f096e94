using System.Globalization;
using Microsoft.ML.Data;
using VarPro.ML.Reports;
using static System.FormattableString;

namespace VarPro.ML.Tests.Command;

/// <summary>German has a decimal comma, and Turkish also has its own capital of i.</summary>
public sealed class CultureTests : IDisposable
{
    private static readonly string[] Foreign = ["de-DE", "tr-TR"];

    private readonly Folder _folder = new();

    [Fact]
    public void EveryCommandWritesTheSameInEveryCulture()
    {
        Random random = Draws.For("cultures", 1);
        string Row(int hour, double size, int city, bool isIn) =>
            Invariant($"{new DateTime(2024, 1, 1).AddHours(hour):yyyy-MM-dd HH:mm},{(size > 0.98 ? "INF" : Invariant($"{size:F3}"))},")
            + $"{new[] { "IZMIR", "izmit", "Iğdır" }[city]},{(isIn ? "TRUE" : "false")},"
            + Invariant($"{hour % 24 / 8.0 + 3 * size + city + (isIn ? 1 : 0) - 4:F2}\n");
        IEnumerable<string> rows =
            Draws.Repeat(300, () => Row(random.Next(9000), random.NextDouble(), random.Next(3), random.Next(2) == 0));
        string file = _folder.Write("a.csv", "TIME,size,city,In,Price\n" + string.Concat(rows));
        string[][] commands =
        [
            ["select", file, "--label", "PRICE", "--cutoff", "1.5", "--report", _folder["r.html"]],
            ["train", file, "--label", "price", "--ignore", "in", "--model", _folder["m.zip"]],
            ["predict", _folder["m.zip"], file, "--keep", "time"],
            ["explain", file, "--label", "price", "--rows", file],
        ];
        string[] Run() =>
            [
                .. commands.Select(command => Tool.Run(command).Succeeded()).Select(outcome => outcome.Error + outcome.Out),
                File.ReadAllText(_folder["m.cs"]),
                File.ReadAllText(_folder["r.html"]),
            ];

        string[] expected = Cultures.In("", Run);

        Assert.Contains("TIME_hour", expected[^2], StringComparison.Ordinal);
        Assert.All(Foreign, culture => Assert.Equal(expected, Cultures.In(culture, Run)));
    }

    [Theory]
    [InlineData("weekday")]
    [InlineData("hour")]
    [InlineData("month")]
    [InlineData("sign of infinity")]
    [InlineData("free text")]
    [InlineData("many small levels")]
    public void TheLibraryFitsSavesAndLoadsTheSameInEveryCulture(string kind)
    {
        IDataView data = ColumnKinds.Draw(kind, 1);
        string[] Run()
        {
            var ml = new MLContext(1);
            VarProTransformer encoder = ml.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", ["x", "idle"]).Fit(data);
            using var zip = new MemoryStream();
            ml.Model.Save(encoder, data.Schema, zip);
            IEnumerable<float> values = ml.Model.Load(zip, out _).Transform(data).GetColumn<float[]>("Features").SelectMany(row => row);
            string json = encoder.Result.ToJson();
            return [string.Join(' ', values.Select(BitConverter.SingleToInt32Bits)), json, VarProResult.FromJson(json).ToHtml()];
        }

        string[] expected = Cultures.In("", Run);

        Assert.All(Foreign, culture => Assert.Equal(expected, Cultures.In(culture, Run)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void AStoredModelWithADecimalPointInItsFormulasPredictsAsItDid(string culture)
    {
        string rows = _folder.Write("new.csv", "when\n2024-03-04 09:30\n2024-03-09 21:00\n");

        Outcome outcome = Cultures.In(culture, () => Tool.Run("predict", Fixtures.PathOf("train-v2-dates.zip"), rows).Succeeded());

        Assert.Equal("prediction\n2.800092\n-2.1654994\n", outcome.Out);
    }

    [Fact]
    public void AProgramLoadsSuchAModelInTheInvariantCulture()
    {
        ITransformer Load() => new MLContext(0).Model.Load(Fixtures.PathOf("train-v2-dates.zip"), out _);
        IDataView rows = new ArrayView(1).With("y", new float[1]).With("when", new[] { new DateTime(2024, 3, 4, 9, 30, 0).ToOADate() });

        Assert.ThrowsAny<Exception>(() => Cultures.In("de-DE", Load));
        ITransformer model = Cultures.In("", Load);
        float score = Cultures.In("de-DE", () => model.Transform(rows).GetColumn<float>("Score").Single());
        Assert.Equal("2.800092", score.ToString(CultureInfo.InvariantCulture));
    }

    public void Dispose() => _folder.Dispose();
}
