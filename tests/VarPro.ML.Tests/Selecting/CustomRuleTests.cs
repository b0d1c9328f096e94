namespace VarPro.ML.Tests.Selecting;

public class CustomRuleTests
{
    [Fact]
    public void AReleasedRegionIsWhereSomeValueOfTheFeatureReachesTheRule() => RandomTables.ForSeeds(40, random =>
        {
            double tilt = 1.6 * random.NextDouble() - 0.8;
            VarProRule[] rules =
            [
                VarProRule.Hyperplane(random.Normal(), ("a", random.Normal(), -3, 3), ("b", random.Normal(), -3, 3)),
                VarProRule.Ellipse(
                    ["a", "b"],
                    [0.3, -0.2],
                    [
                        [2, tilt],
                        [tilt, 0.5],
                    ]
                ),
            ];
            double[] grid = [.. Enumerable.Range(-3000, 6001).Select(step => step / 1000.0)];
            foreach (VarProRule rule in rules)
            {
                double[] point = random.Uniforms(2, low: -2, high: 2);
                Assert.Equal(grid.Any(a => rule.Contains([a, point[1]], [false, false])), rule.Contains(point, [true, false]));
                Assert.Equal(grid.Any(b => rule.Contains([point[0], b], [false, false])), rule.Contains(point, [false, true]));
            }
        });

    [Fact]
    public void RegionsMatchHandWorkedPoints()
    {
        VarProRule ellipse = VarProRule.Ellipse(
                ["a", "b"],
                [1, 0],
                [
                    [4, 0],
                    [0, 1],
                ]
            ),
            plane = VarProRule.Hyperplane(1, ("a", 2, 0, 1), ("b", -1, 0, 1));

        Assert.Equal(
            [true, false, true, false],
            new double[][] { [2.9, 0], [3.1, 0], [2, 0.86], [2, 0.87] }.Select(point => ellipse.Contains(point, [false, false]))
        );
        Assert.Equal(
            [true, false, false],
            new double[][] { [0.75, 0.5], [0.8, 0.5], [double.NaN, 0.5] }.Select(point => plane.Contains(point, [false, false]))
        );
    }

    [Theory]
    [InlineData(VarProMethod.Default)]
    [InlineData(VarProMethod.Paper)]
    public void OwnRulesScoreTheFeaturesTheyMention(VarProMethod method)
    {
        Dataset data = Toy.With(2000, 4, 1, (x, noise) => x[0] * x[0] + x[1] + 0.3 * noise);
        VarProRule[] rules =
        [
            VarProRule.Ellipse(
                ["x0001", "x0003"],
                [0, 0],
                [
                    [1, 0],
                    [0, 400],
                ]
            ),
            new Positive("x0003"),
        ];

        VarProResult result = data.Select(
            new()
            {
                Method = method,
                Cutoff = VarProCutoff.Above(2),
                Rules = VarProRules.From(rules),
            }
        );

        Assert.Equal(["x0001"], result.Names());
        Assert.Equal(FeatureStatus.NeverSplit, result["x0002"].Status);
        Assert.StartsWith("in the ellipse", result["x0001"].StrongestRules[0].Text, StringComparison.Ordinal);
    }

    [Fact]
    public void BadRulesAreExplained()
    {
        Toy.Refused(
            () =>
                VarProRule.Ellipse(
                    ["a", "b"],
                    [0, 0],
                    [
                        [1, 2],
                        [2, 1],
                    ]
                ),
            "positive definite"
        );
        Toy.Refused(() => VarProRule.Hyperplane(0, ("a", 1, 5, 2)), "'a'", "5 to 2");
        Toy.Refused(() => Toy.Linear().Select(new() { Rules = VarProRules.From([new Positive("age")]) }), "'age', which does not exist");
        Toy.Refused(() => RealData.Penguins.Select(new() { Rules = VarProRules.From([new Positive("island")]) }), "'island'", "categories");
    }

    private sealed class Positive(string feature) : VarProRule([feature])
    {
        public override bool Contains(ReadOnlySpan<double> values, ReadOnlySpan<bool> released) => released[0] || values[0] > 0;
    }
}
