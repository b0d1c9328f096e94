using System.Text.Json.Nodes;

namespace VarPro.ML.Tests.Explaining;

public class EffectTests
{
    [Fact]
    public void CurvesFollowAWaveAStepAndAVInTheLabelsUnits()
    {
        Dataset data = ShapedEffects.Additive(Draws.For("effects", 1));

        VarProResult result = (data with { Label = Array.ConvertAll(data.Numbers("Label"), label => 500 + 1000 * label) }).Select();

        foreach ((int column, (_, Func<double, double> term)) in ShapedEffects.Terms.Index())
        {
            IReadOnlyList<VarProEffectPoint> curve = result[Dataset.NameOf(column + 1)].Effect;
            double mean = data.Numbers(Dataset.NameOf(column + 1)).Average(value => term(value));
            double Truth(VarProEffectPoint point) => 1000 * (term(point.Value!.Value) - mean);
            Assert.InRange(ShapedEffects.Correlation(curve.Select(point => (Truth(point), point.Effect))), 0.97, 1);
            Assert.InRange(curve.Count(point => Truth(point) >= point.Low && Truth(point) <= point.High) / (double)curve.Count, 0.8, 1);
            Assert.InRange(curve.Average(point => point.High - point.Low), 150, 300);
            Assert.Equal(4000, curve.Sum(point => point.Rows));
        }
        Assert.Empty(result.Interactions);
        Assert.All(result.Features.Where(feature => !feature.Selected), feature => Assert.Empty(feature.Effect));
    }

    [Fact]
    public void CategoriesFewValuesAndMissingValuesHavePointsOfTheirOwn()
    {
        // The parts are 0, 6 or 3 by town, 0 or 4 by flag, and 0, 0, 2 or 8 by count, where the last is missing.
        Random random = Draws.For("points", 1);
        int[][] parts = Draws.Repeat(2400, () => new[] { random.Next(3), random.Next(2), random.Next(4) });
        IDataView data = new ArrayView(2400)
            .With("town", Array.ConvertAll(parts, row => row[0] == 2 ? "" : $"t{row[0]}"))
            .With("flag", Array.ConvertAll(parts, row => row[1] == 1))
            .With("count", Array.ConvertAll(parts, row => row[2] == 3 ? double.NaN : 5 * row[2] - 5))
            .With(
                "Label",
                Array.ConvertAll(parts, row =>
                    new[] { 0, 6, 3 }[row[0]] + 4 * row[1] + new[] { 0, 0, 2, 8 }[row[2]] + 0.1 * random.Normal()
                )
            );

        JsonArray features = JsonNode.Parse(data.Rank(["town", "flag", "count"]).ToJson())!["features"]!.AsArray();

        string Curve(string name) =>
            string.Join(
                ' ',
                features.Single(feature => (string?)feature!["name"] == name)!["effect"]!
                    .AsArray()
                    .Select(point =>
                        FormattableString.Invariant(
                            $"{point!["value"]?.ToJsonString() ?? "null"}:{Math.Round(2 * (double)point["effect"]!) / 2 + 0.0}"
                        )
                    )
                    .Order(StringComparer.Ordinal)
            );
        Assert.Equal("\"t0\":-3 \"t1\":3 null:0", Curve("town"));
        Assert.Equal("0:-2 1:2", Curve("flag"));
        Assert.Equal("-5:-2.5 0:-2.5 5:-0.5 null:5.5", Curve("count"));
    }

    [Theory]
    [InlineData(600)]
    [InlineData(3000)]
    public void AColumnOfOneValueOrNoneIsDrawnAtThatValue(int rows)
    {
        Random random = Draws.For("one value", 1);
        double[] ticked = Draws.Repeat(rows, () => random.Next(2) == 0 ? double.NaN : 7);
        IDataView data = new ArrayView(rows)
            .With("ticked", ticked)
            .With("Label", Array.ConvertAll(ticked, value => (value == 7 ? 1 : 0) + 0.1 * random.Normal()));

        Assert.Equal([7, null], data.Rank(["ticked"])["ticked"].Effect.Select(point => point.Value));
    }

    [Fact]
    public void OfManyClassesTheFirst24HaveCurves()
    {
        VarProResult result = Toy.With(900, 2, 1, (x, _) => $"k{(int)(30 * Draws.NormalCdf(x[0]))}").Select();

        Assert.Equal(30, result.OutputNames.Count);
        Assert.Equal(result.OutputNames.Take(24), result["x0001"].Effect.Select(point => point.Output).Distinct());
    }

    [Fact]
    public void AClassesEffectIsAProbabilityAndSurvivalsIsInItsTarget()
    {
        Random random = Draws.For("units", 1);
        Dataset classes = Toy.With(3000, 3, 1, (x, _) => random.NextDouble() < (x[0] > 0 ? 0.8 : 0.2) ? "c"
            : random.Next(2) == 0 ? "a"
            : "b");
        Dataset times = Toy.With(3000, 3, 1, (x, _) => random.Exponential() * (x[0] > 0 ? 25 : 400)) with
        {
            Events = [.. Enumerable.Repeat(true, 3000)],
        };

        IReadOnlyList<VarProEffectPoint> ofClasses = classes.Select()["x0001"].Effect;
        IReadOnlyList<VarProEffectPoint> ofTimes = times
            .Select(new() { Target = VarProTarget.RestrictedMeanSurvival("Event", 100) })["x0001"]
            .Effect;

        static double High(IEnumerable<VarProEffectPoint> points, string output) =>
            points.Where(point => point.Output == output && point.Value > 0.2).Average(point => point.Effect);
        Assert.InRange(High(ofClasses, "c"), 0.26, 0.34);
        Assert.InRange(High(ofClasses, "a"), -0.19, -0.11);

        // The restricted means are 24.5 and 88.5.
        Assert.InRange(High(ofTimes, "RMST at 100"), -36, -27);
    }

    [Fact]
    public void AProductIsTheTopInteraction()
    {
        VarProResult result = VarProResult.FromJson(ShapedEffects.Product(Draws.For("product", 1), correlation: 0).Select().ToJson());

        VarProInteraction pair = Assert.Single(result.Interactions);
        Assert.Equal(("x0001", "x0002"), (pair.First, pair.Second));
        Assert.InRange(pair.Strength, 0.8, 1);
        Assert.Empty(result.WithCutoff(VarProCutoff.Top(1)).Interactions);
    }
}
