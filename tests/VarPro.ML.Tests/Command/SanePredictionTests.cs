using System.Globalization;
using VarPro.ML.Cli.Training;
using VarPro.ML.Evaluation;
using VarPro.ML.Selection;
using static System.FormattableString;

namespace VarPro.ML.Tests.Command;

/// <summary>Labels and columns on which a model can be silently wrong.</summary>
public sealed class SanePredictionTests : IDisposable
{
    private readonly Folder _folder = new();
    private readonly Random _random = Draws.For("sane", 1);

    [Theory]
    [InlineData(0, 1.7e12, 1e4)]
    [InlineData(-1, 1e9, 10)]
    [InlineData(-3.4028235e38, 0, 1)]
    public void ASentinelDoesNotFlattenItsColumn(double sentinel, double start, double span)
    {
        double[] causes = Draws.Repeat(400, _random.NextDouble);
        Write("x,y", causes.Select((cause, row) => Invariant($"{(row < 5 ? sentinel : start + span * cause):R},{cause - 0.5}")));

        double[] predicted = Predictions();

        Assert.InRange(causes.Zip(predicted, (cause, own) => Math.Abs(cause - 0.5 - own)).Skip(5).Average(), 0, 0.03);
    }

    [Fact]
    public void NoCountIsAllButImpossible()
    {
        double[][] rows = Draws.Repeat(1500, () => _random.Normals(3));
        int Count(double[] x) => Draws.Repeat(4, _random.NextDouble).Count(draw => draw < 0.012 * Math.Exp(0.8 * x[0] + 0.5 * x[1]));
        Write("a,b,c,y", rows.Select(x => Invariant($"{x[0]:F2},{x[1]:F2},{x[2]:F2},{Count(x)}")));

        Assert.InRange(Predictions().Min(), 1e-4, 0.03);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void ALongTailDoesNotLiftTheTypicalRows(int spread)
    {
        double[] causes = [.. Draws.Repeat(999, _random.Normal), 4];
        Write("a,y", causes.Select(cause => Invariant($"{cause:F3},{Math.Exp(spread * cause + 0.3 * _random.Normal())}")));

        double[] predicted = [.. Predictions().Order()];

        Assert.InRange(predicted[0], 0, 0.7);
        Assert.InRange(predicted[500], 0.4, 2.5);
    }

    [Fact]
    public void AThresholdIsForTheClassWithFewerRowsThoughItWeighsMore()
    {
        string Row(int row) => row % 10 == 0 ? $"{_random.Next(5, 12)},30,rare" : $"{_random.Next(10)},1,usual";
        Write("a,w,y", Enumerable.Range(0, 400).Select(Row));

        string printed = Train("--weight", "w", "--threshold", "0.1").Succeeded().Out;

        Assert.Contains("predicts 'rare' (10% of rows) from a probability of 0.1", printed, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, "Add more such rows")]
    [InlineData(30, "stretches of time", "--order-by", "day")]
    public void OneFoldsTroubleIsNotCalledTheFiles(int failures, string mend, params string[] flags)
    {
        Write("day,a,y", Enumerable.Range(0, 400).Select(day => $"{day},{_random.Next(99)},{(day < 400 - failures ? "ok" : "fail")}"));

        Outcome outcome = Train(flags);

        outcome.Failed("'y' is not 'ok' all fall in one of the 4 folds", mend);
        Assert.DoesNotContain("every row", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("e40")]
    [InlineData("e-50")]
    public void ALabelThatASingleCannotHoldIsNamed(string power)
    {
        Write("a,y", Enumerable.Range(0, 60).Select(row => $"{row % 9},{row % 9}{power}"));

        Train().Failed("'y'", "single precision", "other units");
    }

    [Fact]
    public void AShortfallIsToldWithNoCauseThatWasNotChecked()
    {
        SelectionRun run = new MLContext(0).Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(Toy.Signal).Run(Toy.Linear().Columns());
        Evaluator trees = run.Stage.Analysis.Validation!.Evaluator;
        string? Shortfall(params int[] variables) =>
            TrialReport.Shortfall(new Trial(new LinearSettings(1, 1), trees, [.. trees.Folds.Each.Select(_ => variables)]), run.Result);

        Assert.Null(Shortfall(0, 1));
        Assert.Matches(
            @"R squared is 0\.[34]\d, well short of the 0\.9\d that selection saw\. Go by the metrics above[^.]*\.$",
            Shortfall(0)
        );
    }

    public void Dispose() => _folder.Dispose();

    private void Write(string header, IEnumerable<string> rows) => _folder.Write("a.csv", string.Join('\n', [header, .. rows]));

    private Outcome Train(params string[] flags) =>
        Tool.Run(["train", _folder["a.csv"], "--label", "y", "--model", _folder["m.zip"], .. flags]);

    private double[] Predictions()
    {
        Train().Succeeded();
        string[] lines = Tool.Run("predict", _folder["m.zip"], _folder["a.csv"]).Succeeded().Out.TrimEnd().Split('\n');
        return Array.ConvertAll(lines[1..], line => double.Parse(line, CultureInfo.InvariantCulture));
    }
}
