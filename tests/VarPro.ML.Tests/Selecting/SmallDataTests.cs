namespace VarPro.ML.Tests.Selecting;

/// <summary>Few rows or few events.</summary>
public class SmallDataTests
{
    private const string Caution = "too small to tell";

    [Theory]
    [InlineData("survival")]
    [InlineData("classes")]
    public void FaintFeaturesThatFewRowsCannotProveAreKept(string kind)
    {
        VarProResult[] results = [.. Enumerable.Range(1, 8).Select(seed => Faint(kind, 120, seed).Select())];

        Assert.InRange(results.Average(result => result.WithCutoff(VarProCutoff.Above(2)).Selected.Count), 0, 5);
        Assert.InRange(results.Average(result => result.Selected.Count), 22, 30);
        Assert.InRange(results.Count(result => result.Warnings.Any(IsCaution)), 5, 8);
    }

    [Fact]
    public void TheCautionGoesWithTheValidatedCutoffAlone()
    {
        VarProResult result = Enumerable
            .Range(1, 8)
            .Select(seed => Faint("classes", 120, seed).Select())
            .First(own => own.Warnings.Any(IsCaution));

        VarProResult strict = VarProResult.FromJson(result.ToJson()).WithCutoff(VarProCutoff.Top(3));

        Assert.Empty(strict.Warnings);
        Assert.Equal(result.Warnings, VarProResult.FromJson(strict.ToJson()).WithCutoff(VarProCutoff.Validated).Warnings);
    }

    [Fact]
    public void EnoughRowsShowThatNoiseIsSafeToDrop()
    {
        VarProResult[] results = [.. Enumerable.Range(1, 8).Select(seed => Toy.With(1000, 30, seed, (_, noise) => noise > 0).Select())];

        Assert.InRange(results.Average(result => result.Selected.Count), 0, 1);
        Assert.DoesNotContain(results.SelectMany(result => result.Warnings), IsCaution);
    }

    private static bool IsCaution(string warning) => warning.Contains(Caution, StringComparison.Ordinal);

    /// <summary>All 30 features matter, and together they explain two fifths of the risk.</summary>
    private static Dataset Faint(string kind, int rows, int seed)
    {
        Dataset data = Toy.With(rows, 30, seed, (x, noise) => 0.15 * x.Sum() + noise);
        float[] risk = data.Numbers("Label");
        return kind == "classes"
            ? data with
            {
                Label = Array.ConvertAll(risk, value => value > 0),
            }
            : data with
            {
                Label = Array.ConvertAll(risk, value => MathF.Exp(-Math.Max(value, 0.5f))),
                Events = Array.ConvertAll(risk, value => value > 0.5),
            };
    }
}
