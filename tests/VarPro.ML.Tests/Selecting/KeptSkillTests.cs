using System.Text.Json.Nodes;
using VarPro.ML.Reports;

namespace VarPro.ML.Tests.Selecting;

/// <summary>The printed skill is that of the columns that were kept, and its cost has an error.</summary>
public class KeptSkillTests
{
    private const double NoiseVariance = 0.25;
    private static readonly double[] Effects = [2, 1.2, 0.9, 0.6];

    [Fact]
    public void TheSkillIsThatOfTheKeptSetAndNotOfAnotherOfItsSize()
    {
        VarProResult DownTo(VarProFeature last) => Twins().Select(new() { Cutoff = VarProCutoff.Above(last.Importance - 1e-6) });

        VarProResult[] results = [.. Twins().Select().Features.Take(3).Select(DownTo)];

        Assert.All(results, result => Assert.Equal(TrueSkill(result.Names()), result.SkillWithSelected!.Value, 0.035));
        Assert.Contains(results, result => TrueSkill(result.Top(result.Selected.Count)) - TrueSkill(result.Names()) > 0.1);
    }

    [Theory]
    [InlineData("validated")]
    [InlineData("smallest:0.08")]
    [InlineData("top:1")]
    [InlineData("top:3")]
    [InlineData("fdr:0.1")]
    [InlineData("oob")]
    public void ThePrintedSkillIsTheTrueOneOfTheKeptColumns(string cutoff)
    {
        VarProResult result = Twins().Select(new() { Cutoff = VarProCutoff.Parse(cutoff) });

        Assert.True(result.IsSkillMeasured);
        Assert.Equal(TrueSkill(result.Names()), result.SkillWithSelected!.Value, 0.035);
    }

    [Theory]
    [InlineData("x0001")]
    [InlineData("x0003")]
    [InlineData("x0001", "twin")]
    [InlineData("x0002", "x0004")]
    [InlineData("x0001", "x0002")]
    public void SetsOfOneSizeEachGetTheirOwnSkill(params string[] names)
    {
        VarProResult result = Twins().Select(new() { Cutoff = VarProCutoff.Above(1000), AlwaysKeep = names });

        Assert.Equal(names.Order(), result.Names());
        Assert.Equal(TrueSkill(names), result.SkillWithSelected!.Value, 0.035);
    }

    [Fact]
    public void ColumnsThatChanceChoseAreNotFlattered()
    {
        (double Printed, double Alone) Of(int seed)
        {
            Dataset data = Toy.With(200, 1500, seed, (_, noise) => noise > 0);
            VarProResult result = data.Select(new() { Cutoff = VarProCutoff.Top(10) });
            return (result.SkillWithSelected!.Value, data.Columns().Rank(result.Names()).SkillWithAll!.Value);
        }

        (double Printed, double Alone)[] skills = [.. Enumerable.Range(1, 4).Select(Of)];

        Assert.InRange(skills.Average(own => own.Alone), 0.35, 1);
        Assert.InRange(skills.Average(own => own.Printed), -0.25, 0.12);
    }

    [Theory]
    [InlineData(1000, 3, 1)]
    [InlineData(500, 100, 10)]
    public void TheErrorOfTheCostIsHowMuchTheCostVariesBetweenTables(int rows, int columns, int kept)
    {
        var options = new VarProOptions { Cutoff = VarProCutoff.Top(kept) };
        VarProResult Of(int seed) => Toy.With(rows, columns, seed, (x, noise) => x[0] + 0.3 * x[1] + noise).Select(options);
        VarProResult[] results = [.. Enumerable.Range(1, 24).Select(Of)];

        double[] costs = Array.ConvertAll(results, result => (result.SkillWithAll - result.SkillWithSelected)!.Value);
        double spread = Math.Sqrt(costs.Sum(cost => Math.Pow(cost - costs.Average(), 2)) / (costs.Length - 1));
        Assert.InRange(results.Average(result => result.CostStandardError!.Value) / spread, 0.7, 1.4);
    }

    [Theory]
    [InlineData(false, 26_700, 28_600, 530, "28,600 against 26,700 with all. That is 7% more error (+/- 2%).")]
    [InlineData(false, 26_700, 26_000, 130, "26,000 against 26,700 with all. That is 2.6% less error (+/- 0.5%).")]
    [InlineData(false, 26_700, 27_000, 530, "27,000 against 26,700 with all. That is no difference (+/- 2%).")]
    [InlineData(true, 0.9, 0.85, 0.004, "0.850 against 0.900 with all. That is 0.050 worse (+/- 0.004).")]
    [InlineData(true, 0.9, 0.91, 0.02, "0.910 against 0.900 with all. That is no difference (+/- 0.020).")]
    public void ADifferenceWithinItsErrorIsCalledNone(bool higherIsBetter, double withAll, double withKept, double error, string words) =>
        Assert.Equal($"M: {words}", new VarProComparison("M", higherIsBetter, withAll, withKept, error).ToString());

    [Fact]
    public void CuttingAgainGivesAMeasuredFigureOrSaysThatItIsAnEstimate()
    {
        VarProResult fitted = VarProResult.FromJson(Twins().Select(new() { Cutoff = VarProCutoff.Top(2) }).ToJson());

        VarProResult other = fitted.WithCutoff(VarProCutoff.Above(fitted.Features[2].Importance));

        // The two most important features are twins, which no step of the path has together.
        Assert.True(fitted.WithCutoff(VarProCutoff.Top(1)).IsSkillMeasured);
        Assert.Equal((false, null), (other.IsSkillMeasured, other.CostStandardError));
        Assert.Matches(@"about 0\.\d+ with these 2, .* is an estimate", other.ToString());
        Assert.Contains("is an estimate", other.ToHtml(), StringComparison.Ordinal);
        Assert.Equal(fitted.SkillWithSelected, other.WithCutoff(VarProCutoff.Top(2)).SkillWithSelected);
        Assert.Equal(Twins().Select().SkillWithSelected, other.WithCutoff(VarProCutoff.Validated).SkillWithSelected);
        Assert.True(other.WithCutoff(VarProCutoff.Validated).IsSkillMeasured);
        Assert.True(other.WithCutoff(VarProCutoff.Top(100)).IsSkillMeasured);
    }

    [Theory]
    [InlineData(0.012, 4)]
    [InlineData(0.08, 3)]
    [InlineData(0.25, 2)]
    [InlineData(0.5, 1)]
    public void TheSmallestSetKeepsItsWord(double tolerance, int needed)
    {
        VarProResult result = Twins().Select(new() { Cutoff = VarProCutoff.SmallestWithin(tolerance) });

        Assert.Equal(needed, result.Selected.Count);
        Assert.InRange(result.SkillWithSelected!.Value, result.SkillWithAll!.Value - tolerance, 1);
    }

    [Fact]
    public void ARareClassDoesNotPadTheDefault()
    {
        Random random = Draws.For("rare", 1);
        Dataset data = Toy.With(10_000, 13, 1, (x, _) => random.NextDouble() < 1 / (1 + Math.Exp(5.6 - x[0] - 0.8 * x[1])));

        Assert.Equal(Toy.Signal, data.Select().Names());
    }

    /// <summary>Four causes, a near copy of the strongest, and three columns of noise.</summary>
    private static Dataset Twins()
    {
        Dataset data = Toy.With(4000, 8, 1, (x, noise) => Effects.Zip(x, (a, b) => a * b).Sum() + Math.Sqrt(NoiseVariance) * noise);
        data = data.With("twin", data.Numbers("x0001").Zip(data.Numbers("x0008"), (value, blur) => value + 0.01f * blur).ToArray());
        data.Features.Remove("x0008");
        return data;
    }

    private static double TrueSkill(string[] kept) =>
        Effects.Where((_, cause) => kept.Contains(Dataset.NameOf(cause + 1)) || (cause == 0 && kept.Contains("twin"))).Sum(own => own * own)
        / (Effects.Sum(own => own * own) + NoiseVariance);
}
