using System.Globalization;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace VarPro.ML.Tests.Command;

/// <summary>What the model from train is worth on new rows.</summary>
public sealed class TrainedModelTests : IDisposable
{
    private readonly Folder _folder = new();

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void ProbabilitiesFromFewNoisyRowsAreTrue(int classes)
    {
        // The chance of class a is known, so it is the oracle.
        static double Chance(double[] x) => 1 / (1 + Math.Exp(1 - x[0]));
        Random random = Draws.For("chances", classes);
        string ClassOf(double[] x) => random.NextDouble() < Chance(x) ? "a" : $"b{random.Next(classes - 1)}";
        Dataset fresh = Toy.With(1000, 4, 2, (x, _) => Chance(x));

        Train(Toy.With(500, 4, 1, (x, _) => ClassOf(x)));

        (double Given, float True)[] chances = [.. Predicted(fresh, "probability:a").Zip(fresh.Numbers("Label"))];
        Assert.InRange(chances.Average(each => Math.Abs(each.Given - each.True)), 0, 0.09);
        Assert.InRange(chances.Sum(each => each.Given) / chances.Sum(each => each.True), 0.85, 1.15);
    }

    [Fact]
    public void TheTreesAreAsLargeAndAsManyAsTheSignalNeeds()
    {
        (int Trees, int Leaves) SizeFor(Func<double[], double, double> label)
        {
            Match size = Regex.Match(Train(Toy.With(900, 3, 1, label)).Out, @"It has (\d+) trees of up to (\d+) leaves");
            return ((int)Number(size.Groups[1].Value), (int)Number(size.Groups[2].Value));
        }

        (int Trees, int Leaves) faint = SizeFor((x, noise) => 0.4 * Math.Sign(x[0]) + noise);
        (int Trees, int Leaves) intricate = SizeFor((x, _) => Math.Sign(x[0] - 0.4) * Math.Sign(x[1] + 0.4) * (1 + x[2]));

        Assert.True(2 * faint.Leaves < intricate.Leaves && 2 * faint.Trees < intricate.Trees, $"{faint} and {intricate}");
    }

    [Fact]
    public void ACountIsNeverPredictedBelowZeroAndKeepsItsMean()
    {
        static double Mean(double[] x) => 50 * Math.Exp(x[0] + x[1] - 3);
        Dataset fresh = Toy.With(2000, 3, 2, (x, _) => Mean(x));

        Train(Toy.With(1500, 3, 1, (x, noise) => Math.Max(0, Math.Round(Mean(x) + noise * Math.Sqrt(Mean(x))))));

        double[] predicted = Predicted(fresh, "prediction");
        Assert.InRange(predicted.Min(), 0, 0.5);
        Assert.InRange(predicted.Sum() / fresh.Numbers("Label").Sum(), 0.85, 1.1);
    }

    [Theory]
    [InlineData(-1e6, 1)]
    [InlineData(1e6, 1)]
    [InlineData(0, 1e-9)]
    [InlineData(0, 1e12)]
    public void ALabelOfAnyLevelAndUnitIsFollowed(double level, double unit)
    {
        Dataset Draw(int seed) => Toy.With(500, 2, seed, (x, _) => level + unit * 10 * Math.Sign(x[0]));

        Assert.DoesNotContain("well short of", Train(Draw(1)).Out, StringComparison.Ordinal);

        Assert.InRange(Predicted(Draw(2), "prediction").Zip(Draw(2).Numbers("Label"), (a, b) => Math.Abs(a - b) / unit).Average(), 0, 1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    public void TheFitAndTheMetricsFollowTheHeavyRows(double level)
    {
        // A tenth of the rows hold nine tenths of the weight, and the rest go the other way: the best slope is 0.8, and R squared 0.64.
        Dataset Draw(int seed) => Toy.With(2000, 2, seed, (x, _) => level + (x[1] > 1.28 ? 1 : -1) * Math.Sign(x[0]));
        Dataset data = Draw(1);

        Outcome outcome = Train(
            data.With("w", Array.ConvertAll(data.Numbers("x0002"), value => value > 1.28 ? 81 : 1)),
            "--weight",
            "w",
            "--ignore",
            "x0002",
            "--task",
            "regression"
        );

        Assert.InRange(
            Predicted(Draw(2), "prediction").Zip(Draw(2).Numbers("x0001"), (a, x) => (a - level) * Math.Sign(x)).Average(),
            0.65,
            0.9
        );
        Assert.InRange(Number(Regex.Match(outcome.Out, @"With selection.* (\S+) \+/- \S+\r?\n").Groups[1].Value), 0.5, 0.7);
    }

    [Fact]
    public void WeightsSetTheProbabilities()
    {
        Dataset data = Toy.With(800, 2, 1, (_, noise) => noise > 0 ? "a" : "b");

        Train(data.With("w", Array.ConvertAll((string[])data.Label, name => name == "a" ? 9 : 1)), "--weight", "w");

        Assert.InRange(Predicted(data, "probability:a").Average(), 0.86, 0.93);
    }

    [Fact]
    public void TrainKeepsTheColumnsThatSelectKeeps()
    {
        for (int seed = 1; seed <= 3; seed++)
        {
            Dataset data = Toy.With(200, 10, seed, (x, noise) => x[0] + 0.2 * x[1] + 0.2 * x[2] + noise);
            string path = _folder.Csv(data.With("w", Array.ConvertAll(data.Numbers("x0010"), value => Math.Exp(value))));
            string[] flags = [path, "--label", "y", "--weight", "w", "--seed", Invariant($"{seed}")];

            Assert.StartsWith(
                Tool.Run(["select", .. flags]).Succeeded().Out,
                Tool.Run(["train", .. flags, "--model", _folder["m.zip"]]).Succeeded().Out,
                StringComparison.Ordinal
            );
        }
    }

    [Fact]
    public void ARareClassGetsAUsefulThresholdWhichTheUserCanSet()
    {
        // Three rows in ten of the one in ten with x = 1 are fraud, so one half finds none, and 0.2 has precision 0.3 and recall 1.
        string rows = string.Concat(Enumerable.Range(0, 1000).Select(row => $"{(row < 100 ? 1 : 0)},{(row < 30 ? "fraud" : "fair")}\n"));
        string[] train = ["train", _folder.Write("a.csv", "x,y\n" + rows), "--label", "y", "--model", _folder["m.zip"]];
        string[] predict = ["predict", _folder["m.zip"], _folder.Write("b.csv", "x\n1\n0\n")];

        string advice = Tool.Run(train).Succeeded().Out;

        Assert.Matches(@"'fraud' \(3% of rows\) from a probability of 0.5: precision 0.00 and recall 0.00", advice);
        Assert.Matches(@"--threshold 0\.[12]\d?: precision 0.30 and recall 1.00", advice);
        Assert.Matches(@"\nfair,.*\nfair,", Tool.Run(predict).Succeeded().Out);
        Assert.Matches(@"\nfraud,.*\nfair,", Tool.Run([.. predict, "--threshold", "0.2"]).Succeeded().Out);

        Assert.Contains(
            "of 0.2: precision 0.30 and recall 1.00",
            Tool.Run([.. train, "--threshold", "0.2"]).Succeeded().Out,
            StringComparison.Ordinal
        );
        Assert.Matches(@"\nfraud,0\.[67]\d+,0\.[23]\d+\nfair,", Tool.Run(predict).Succeeded().Out);
        Compiler.Run(
            [
                """
                ModelOutput answer = VarProModel.PredictExample(args[0]);
                System.IO.File.WriteAllText(args[1], $"{answer.PredictedClass} {answer.Probability is > 0.2f and < 0.4f}");
                """,
                File.ReadAllText(_folder["m.cs"]),
            ],
            _folder["m.zip"],
            _folder["answer"]
        );
        Assert.Equal("fraud True", File.ReadAllText(_folder["answer"]));
        Tool.Run([.. train, "--threshold", "20"]).Failed("'20'", "between 0 and 1");
        Tool.Run("train", _folder.Houses(), "--label", "price", "--threshold", "0.2").Failed("two classes", "'price'");
    }

    [Fact]
    public void ManyFaintColumnsGetALinearModelAndAStepGetsTrees()
    {
        static Dataset Draw(int seed) => Toy.With(150, 40, seed, (x, _) => x.Sum());

        Assert.Contains("It is a linear model", Train(Draw(1)).Out, StringComparison.Ordinal);

        // The label's variance is 40.
        Assert.InRange(Predicted(Draw(2), "prediction").Zip(Draw(2).Numbers("Label"), (a, b) => (a - b) * (a - b)).Average(), 0, 4);
        (string[] texts, _) = Texts.Rated(600, 1);
        Dataset steps = Toy.With(600, 1, 1, (x, noise) => Math.Sign(Math.Sin(3 * x[0])) + 0.1 * noise).With("text", texts);
        Assert.Contains("trees of up to", Train(steps).Out, StringComparison.Ordinal);
    }

    [Fact]
    public void TheModelIsTheSameAtAnyThreadCount()
    {
        Dataset data = Toy.With(300, 4, 1, (x, noise) => $"c{Math.Clamp(Math.Round(x[0] + noise), -1, 1) + 1}");
        double[] With(string threads)
        {
            Train(data, "--threads", threads);
            return Predicted(data, "probability:c1");
        }

        Assert.Equal(With("1"), With("3"));
    }

    [Fact]
    public void ProgressMovesThroughTheFoldsAndTheClasses()
    {
        using StringWriter error = new(CultureInfo.InvariantCulture);
        string path = _folder.Csv(Toy.With(60, 1, 1, (x, _) => x[0] > 0.5 ? "a" : x[0] > -0.5 ? "b" : "c"));
        var screen = new Cli.Output.Terminal(() => Stream.Null, TextWriter.Null, error) { ErrorIsScreen = true };

        Cli.Program.Run(["train", path, "--label", "y", "--model", _folder["m.zip"]], screen);

        Assert.Matches(@"\[#{10} +\] Cross-validating.*\[#{13} +\] Training on all rows", error.ToString());
    }

    public void Dispose() => _folder.Dispose();

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private Outcome Train(Dataset data, params string[] flags) =>
        Tool.Run(["train", _folder.Csv(data), "--label", "y", "--model", _folder["m.zip"], .. flags]).Succeeded();

    private double[] Predicted(Dataset rows, string column)
    {
        string[] lines = Tool.Run("predict", _folder["m.zip"], _folder.Csv(rows, "new.csv")).Succeeded().Out.TrimEnd().Split('\n');
        int place = Array.IndexOf(lines[0].Split(','), column);
        return [.. lines.Skip(1).Select(line => Number(line.Split(',')[place]))];
    }
}
