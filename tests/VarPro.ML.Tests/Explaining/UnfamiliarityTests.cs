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
}
