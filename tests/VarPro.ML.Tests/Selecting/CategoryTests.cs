namespace VarPro.ML.Tests.Selecting;

/// <summary>Categories of many levels, and ids.</summary>
public class CategoryTests
{
    [Theory]
    [InlineData(3000, 300)]
    [InlineData(40_000, 12_000)]
    public void EveryLevelIsScoredAndACategoryOfNoiseStaysNoise(int rows, int levels)
    {
        // Only places past the 255th matter, and a sample of 2,048 of the larger table's rows looks like ids.
        Random random = Draws.For("places", 1);
        double[] effects = [.. new double[255], .. random.Normals(levels - 255)];
        int[] places = [.. Enumerable.Range(0, rows).Select(row => row < 2 * 255 ? row % 255 : random.Next(levels))];
        var data = new Dataset(
            new()
            {
                ["place"] = Array.ConvertAll(places, place => $"P{place}"),
                ["product"] = Draws.Repeat(rows, () => $"K{random.Next(levels)}"),
            },
            Array.ConvertAll(places, place => effects[place] + 0.5 * random.Normal()),
            []
        );

        VarProResult result = data.Select(new() { Cutoff = VarProCutoff.Above(2) });

        Assert.Equal(["place"], result.Names());
        Assert.Equal(FeatureStatus.BelowCutoff, result["product"].Status);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void ANumberNamedLikeAnIdIsScoredIfItRepeatsBeyondTheSample()
    {
        Dataset data = Toy.Linear(6000).With("shop_id", Enumerable.Range(0, 6000).Select(row => row == 5999 ? 5998 : row).ToArray());

        Assert.Equal(FeatureStatus.BelowCutoff, data.Select()["shop_id"].Status);
    }

    [Fact]
    public void SettingAsideIsWarnedOfAndCanBeOverridden()
    {
        Dataset data = Toy.Linear();
        int[] byLabel = [.. data.Numbers("Label").Select(label => data.Numbers("Label").Count(other => other < label))];
        data = data.With("row_id", byLabel).With("same", new float[300]);

        data.Select().Warns("Set aside (looks like an id): 'row_id'. To score it anyway, name it in NeverSetAside.");
        data.Select().Warns("Set aside (constant): 'same'");
        Assert.Equal("row_id", data.Select(new() { NeverSetAside = ["row_id"] }).Features[0].Name);
        Toy.Refused(() => data.Select(new() { NeverSetAside = ["Row_id"] }), "'Row_id'", "Did you mean 'row_id'");
    }

    [Theory]
    [InlineData("--score")]
    [InlineData("--categorical")]
    public void AFlagOverridesSettingAside(string flag)
    {
        using var folder = new Folder();
        string file = folder.Write(
            "codes.csv",
            "code,x,y\n" + string.Concat(Enumerable.Range(0, 100).Select(row => $"A{row},{row % 7},{row % 7 + row % 2}\n"))
        );

        Assert.Equal(FeatureStatus.Identifier, Tool.Select(file, "--label", "y")["code"].Status);
        Assert.Equal(FeatureStatus.BelowCutoff, Tool.Select(file, "--label", "y", flag, "code")["code"].Status);
    }
}
