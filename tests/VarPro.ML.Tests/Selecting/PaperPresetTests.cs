namespace VarPro.ML.Tests.Selecting;

/// <summary>What we chose where the paper is silent.</summary>
public class PaperPresetTests
{
    [Fact]
    public void ManyClassesThatAreEasyToTellApartAreNotLeftWithNothing()
    {
        Random random = Draws.For("diseases", 1);
        double[][] centres = Draws.Repeat(19, () => random.Normals(35));
        int[] classes = Draws.Repeat(700, () => random.Next(19));
        double[][] x = Array.ConvertAll(classes, own =>
            Array.ConvertAll(centres[own], centre => (double)Math.Sign(centre + 0.3 * random.Normal()))
        );

        Dataset data = Dataset.Of(x, Array.ConvertAll(classes, own => $"c{own}"), []);

        VarProResult result = data.With("noise", random.Normals(700)).Select(VarProOptions.Paper);

        Assert.InRange(result.SkillWithSelected!.Value, 0.5, 1);
        Assert.False(result["noise"].Selected);
    }

    [Fact]
    public void NearCopiesThatTakeTurnsAreNotLeftWithNothing()
    {
        Random random = Draws.For("turns", 1);
        double[] causes = random.Normals(400);
        double[][] x = Array.ConvertAll(causes, cause => Draws.Repeat(30, () => cause + 0.05 * random.Normal()));

        VarProResult result = Dataset.Of(x, Array.ConvertAll(causes, cause => cause > 0), []).Select(VarProOptions.Paper);

        Assert.NotEmpty(result.Selected);
    }

    [Fact]
    public void TheMarkovExampleScoresOverHalfOfThePapersTable()
    {
        VarProResult[] runs = [.. Enumerable.Range(1, 3).Select(seed => PaperModels.MarkovBoundary.Draw(seed).Select(VarProOptions.Paper))];
        double Mean(params string[] names) => runs.Average(run => names.Average(name => run[name].Importance));

        Assert.All(runs, run => Assert.Equal(["x0001", "x0002", "x0003", "x0004"], run.Names()));
        Assert.InRange(Mean("x0001", "x0002") / 5.62, 0.5, 1.5);
        Assert.InRange(Mean("x0003", "x0004") / 10.3, 0.5, 1.5);
    }

    [Fact]
    public void TheFixedCutoffPointsToTheValidatedOne()
    {
        Toy.Linear().Select(VarProOptions.Paper).Warns("VarProCutoff.Validated");
        Assert.Empty(Toy.Linear().Select(VarProOptions.Paper with { Cutoff = VarProCutoff.Validated }).Warnings);
    }
}
