namespace VarPro.ML.Tests.Selecting;

/// <summary>P-values, the false discovery cutoff and stand-ins.</summary>
public class FindingTests
{
    private static readonly VarProOptions Findings = new() { Cutoff = VarProCutoff.FalseDiscoveryRate(0.05) };

    [Theory]
    [InlineData("regression")]
    [InlineData("uneven noise")]
    [InlineData("two classes")]
    [InlineData("three classes")]
    [InlineData("survival")]
    [InlineData("weights")]
    [InlineData("row groups")]
    public void NullPValuesAreNoSmallerThanUniformOnesEvenForCorrelatedColumns(string kind)
    {
        double[] p = [.. Enumerable.Range(1, 3).SelectMany(seed => NullPValues(kind, seed))];

        Assert.InRange(p.Count(value => value < 0.01) / (double)p.Length, 0, 0.03);
        Assert.InRange(p.Count(value => value < 0.1) / (double)p.Length, 0.005, 0.14);
    }

    [Fact]
    public void AnInteractionWithNoMainEffectIsFound() =>
        Assert.Equal(Toy.Signal, Toy.With(800, 30, 1, (x, noise) => Math.Sign(x[0] * x[1]) + noise).Select(Findings).Names());

    [Fact]
    public void AFeatureThatSeparatesTheClassesIsFound()
    {
        Dataset data = Toy.With(400, 10, 1, (x, noise) => x[0] > 1.2 || x[1] + 2 * noise > 1.5);
        data = data.With("x0001", Array.ConvertAll(data.Numbers("x0001"), value => value > 1.2));

        Assert.InRange(data.Select(Findings)["x0001"].PValue!.Value, 0, 1e-6);
    }

    [Fact]
    public void OneOfSomeNearCopiesIsFoundWithTheOthersAsStandInsButADistinctCopyIsNot()
    {
        Dataset data = Toy.With(1000, 8, 1, (x, noise) => x[0] + x[1] + noise);
        float[] Blurred(string by, float amount) =>
            [.. data.Numbers("x0001").Zip(data.Numbers(by), (value, blur) => value + amount * blur)];
        Dataset copies = data.With("area", Array.ConvertAll(data.Numbers("x0001"), MathF.Exp))
            .With("perimeter", Blurred("x0007", 0.01f))
            .With("loose", Blurred("x0008", 0.5f));
        copies.Features.Remove("x0007");
        copies.Features.Remove("x0008");

        VarProResult result = copies.Select(Findings);

        VarProFeature found = Assert.Single(result.Selected, feature => feature.Name != "x0002");
        Assert.Equal(["area", "perimeter", "x0001"], found.StandIns.Append(found.Name).Order());
        Assert.Equal(
            [
                [],
                [],
            ],
            new[] { result["x0002"].StandIns, result["loose"].StandIns }
        );
        Assert.Equal(["area", "perimeter", "x0001", "x0002"], result.WithCutoff(VarProCutoff.Above(2)).Names());
        Assert.DoesNotContain("; or ", result.WithCutoff(VarProCutoff.Above(2)).ToString(), StringComparison.Ordinal);
        Assert.Contains(
            $"; or {found.StandIns[0]} or {found.StandIns[1]}",
            result.ToString(),
            StringComparison.Ordinal
        );
        Assert.Contains(
            $"<td>or {found.StandIns[0]} or {found.StandIns[1]}</td>",
            Reports.VarProReport.ToHtml(result),
            StringComparison.Ordinal
        );
    }

    /// <summary>Columns are correlated 0.6, and only the first two matter.</summary>
    private static IEnumerable<double> NullPValues(string kind, int seed)
    {
        Random random = Draws.For(kind, seed);
        int copies = kind == "row groups" ? 4 : 1;
        double[][] x = [.. Draws.Repeat(600 / copies, () => random.Normals(62, 0.6)).SelectMany(row => Enumerable.Repeat(row, copies))];
        double[] noise = [.. Draws.Repeat(600 / copies, random.Normal).SelectMany(value => Enumerable.Repeat(value, copies))];
        double[] y = [.. x.Select((row, at) => row[0] + Math.Abs(row[1]) + noise[at] * (kind == "uneven noise" ? Math.Exp(row[0]) : 1))];
        Array label = kind switch
        {
            "two classes" => Array.ConvertAll(y, value => value > 2),
            "three classes" => Array.ConvertAll(y, value => value > 1.5 ? "a"
                : value > 0 ? "b"
                : "c"),
            "survival" => Array.ConvertAll(y, Math.Exp),
            _ => y,
        };
        Dataset data = Dataset.Of(x, label, [1, 2]);
        IDataView view = data.Columns()
            .With("seen", Draws.Repeat(600, () => random.Next(4) > 0))
            .With("w", Draws.Repeat(600, () => Math.Exp(random.Normal())))
            .With("unit", Enumerable.Range(0, 600).Select(row => row / copies).ToArray());
        VarProOptions options = kind switch
        {
            "survival" => new() { Target = VarProTarget.Survival("seen") },
            "weights" => new() { ExampleWeightColumnName = "w" },
            "row groups" => new() { RowGroupColumnName = "unit" },
            _ => new(),
        };

        VarProResult result = view.Rank(data.Features.Keys, options);

        Assert.InRange(result["x0001"].PValue!.Value, 0, 1e-4);
        return result.Features.Where(feature => !data.Signal.Contains(feature.Name)).Select(feature => feature.PValue!.Value);
    }
}
