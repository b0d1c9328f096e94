using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Explaining;

public class UnfamiliarityTests
{
    [Theory]
    [InlineData("normal")]
    [InlineData("uniform")]
    public void OnlyAShiftInWhatMattersMakesRowsUnfamiliar(string shape)
    {
        Random random = Draws.For("unfamiliar", 1);
        VarProExplainer explainer = ShapedEffects
            .Causes(random, ShapedEffects.Shape(shape), 4000)
            .Select(new() { Cutoff = VarProCutoff.Top(12) })
            .GetExplainer();
        float[] Percentiles(int moved, bool isBroken = false) =>
            [
                .. explainer
                    .Transform(ShapedEffects.Causes(random, ShapedEffects.Shape(shape), 3000, moved, isBroken).Columns())
                    .GetColumn<float>("Unfamiliarity"),
            ];

        float[] usual = Percentiles(-1);

        Assert.All(new[] { usual, Percentiles(moved: 9) }, rows =>
            Assert.InRange(rows.Count(percentile => percentile > 95) / 3000.0, 0.03, 0.07)
        );
        Assert.InRange(usual.Average(), 47, 53);
        Assert.InRange(ShapedEffects.Auc(usual, Percentiles(moved: 3)), 0.95, 1);
        Assert.InRange(ShapedEffects.Auc(usual, Percentiles(-1, isBroken: true)), 0.8, 1);
    }

    [Fact]
    public void ANewCategoryAndAValueThatWasNeverMissingAreUnfamiliar()
    {
        House[] rows =
        [
            new()
            {
                Size = 0.5f,
                Town = "a.1",
                Door = "new",
            },
            new() { Size = 0.5f, Town = "new" },
            new() { Size = float.NaN, Town = "a.1" },
            new() { Size = float.PositiveInfinity, Town = "a.1" },
        ];

        float[] percentiles =
        [
            .. Houses
                .View(1)
                .Rank(Houses.Features)
                .GetExplainer()
                .Transform(new MLContext(0).Data.LoadFromEnumerable(rows))
                .GetColumn<float>("Unfamiliarity"),
        ];

        Assert.InRange(percentiles[0], 0, 20);
        Assert.All(percentiles[1..], percentile => Assert.InRange(percentile, 98, 100));
    }

    [Theory]
    [InlineData("one value or missing", 1500)]
    [InlineData("one value or missing", 4000)]
    [InlineData("one value or infinite", 1500)]
    [InlineData("flag", 1500)]
    [InlineData("five values", 4000)]
    [InlineData("mostly zero", 1500)]
    [InlineData("infinite tails", 1500)]
    public void FewUsualRowsAreUnfamiliarWhateverKindOfNumberMatters(string kind, int rows)
    {
        Func<double, double> valueOf = kind switch
        {
            "one value or missing" => z => z > 0 ? double.NaN : 7,
            "one value or infinite" => z => z > 0 ? 7 : double.NegativeInfinity,
            "flag" => z => z > 1 ? 1 : 0,
            "five values" => z => Math.Clamp(Math.Round(z), -2, 2),
            "mostly zero" => z => z > 1 ? Math.Exp(z) : 0,
            _ => z => Math.Abs(z) > 1.5 ? z * double.PositiveInfinity : z,
        };
        Random random = Draws.For("kinds", 1);
        IDataView Draw()
        {
            double[][] x = Draws.Repeat(rows, () => random.Normals(3));
            return new ArrayView(rows)
                .With("odd", Array.ConvertAll(x, row => valueOf(row[0])))
                .With("plain", Array.ConvertAll(x, row => row[1]))
                .With("Label", Array.ConvertAll(x, row => row[0] + row[1] + row[2]));
        }

        float[] percentiles = [.. Draw().Rank(["odd", "plain"]).GetExplainer().Transform(Draw()).GetColumn<float>("Unfamiliarity")];

        Assert.InRange(percentiles.Count(percentile => percentile > 95) / (double)rows, 0.025, 0.075);
        Assert.InRange(percentiles.Average(), 46, 54);
    }

    [Fact]
    public void ACategoryOfManyLevelsDoesNotCount()
    {
        Random random = Draws.For("postcodes", 1);
        int[] codes = Draws.Repeat(1500, () => random.Next(300));
        IDataView data = new ArrayView(1500)
            .With("code", Array.ConvertAll(codes, code => $"z{code}"))
            .With("Label", Array.ConvertAll(codes, code => code % 7 + random.Normal()));

        Assert.Equal([50], data.Rank(["code"]).GetExplainer().Transform(data).GetColumn<float>("Unfamiliarity").Distinct());
    }
}
