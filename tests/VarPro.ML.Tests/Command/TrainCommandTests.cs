using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;

namespace VarPro.ML.Tests.Command;

public sealed class TrainCommandTests : IDisposable
{
    // Trains the generated pipeline, and writes its predictions and then the saved model's.
    private const string Driver = """
        using Microsoft.ML;
        var ml = new MLContext(1);
        IDataView data = VarProModel.LoadData(ml, args[0]);
        var engines = new[] { ml.Model.CreatePredictionEngine<ModelInput, ModelOutput>(VarProModel.BuildPipeline(ml).Fit(data)), VarProModel.LoadPredictor(ml, args[1]) };
        var rows = ml.Data.CreateEnumerable<ModelInput>(data, reuseRowObject: false).ToList();
        System.IO.File.WriteAllLines(args[2], engines.Select(engine => string.Join(" ", rows.Select(row => FormattableString.Invariant($"{engine.Predict(row).ANSWER}")))));
        """;

    private readonly Folder _folder = new();

    [Fact]
    public void TheCodeCompilesWithAwkwardNamesAndTrainsTheSameModel()
    {
        string houses = _folder.Houses("\"2 \"\"big\"\" */ \\ {x}\u2028é\",class,Features,door,Score");

        Outcome outcome = Tool.Run("train", houses, "--label", "Score", "--model", _folder["m.zip"]).Succeeded();

        string[] predictions = Predict(houses, "Score");
        Assert.Equal(predictions[1], predictions[0]);
        Assert.InRange(
            predictions[0]
                .Split(' ')
                .Zip(Houses.Draw(1), (text, house) => Math.Abs(float.Parse(text, CultureInfo.InvariantCulture) - house.Label))
                .Average(),
            0,
            0.3
        );
        Assert.Matches(@"Without selection +4 .*\n *With selection +2(\.[0-9])? +0\.(29|3)[0-9]* \+/- ", outcome.Out);
        Assert.DoesNotContain("door", File.ReadAllText(_folder["m.cs"]), StringComparison.Ordinal);
    }

    [Fact]
    public void ClassesWithMissingFeaturesArePredictedByName()
    {
        Outcome outcome = Tool.Run("train", RealData.PathOf("penguins.csv"), "--label", "species", "--model", _folder["m.zip"]).Succeeded();

        // A selected column of text has gaps written as NA, so the code reads the cleaned copy.
        string[] predictions = Predict(_folder["m.data.idv"], "PredictedClass");
        Assert.All(predictions, line =>
            Assert.InRange(line.Split(' ').Zip((string[])RealData.Penguins.Label).Count(pair => pair.First == pair.Second), 340, 344)
        );
        Assert.InRange(
            double.Parse(Regex.Match(outcome.Out, @"With selection +\S+ +(\S+)").Groups[1].Value, CultureInfo.InvariantCulture),
            0.94,
            0.999
        );
    }

    [Fact]
    public void StockMLNetLoadsTheModelAndAFileItWouldMisreadGetsACleanCopy()
    {
        string messy = _folder.Write(
            "messy.csv",
            File.ReadAllText(_folder.Houses("Size,Luck,Town,Door,Label"))
                .Replace(',', ';')
                .Replace("\n0.", "\n0,", StringComparison.Ordinal)
        );

        Tool.Run("train", messy, "--label", "Label", "--model", _folder["m.zip"]).Succeeded();

        float[] scores = Tool.StockScores(_folder["m.zip"], Houses.View(2), typeof(FastTreeRegressionTrainer));
        Assert.InRange(scores.Zip(Houses.View(2).GetColumn<float>("Label"), (score, label) => Math.Abs(score - label)).Average(), 0, 0.4);
        Assert.DoesNotContain("LoadFromTextFile", File.ReadAllText(_folder["m.cs"]), StringComparison.Ordinal);
        string[] predictions = Predict(_folder["m.data.idv"], "Score");
        Assert.Equal((400, predictions[1]), (predictions[0].Split(' ').Length, predictions[0]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ADriftingTableWithNoSignalGetsNoSkillInANewTime(bool isShuffled)
    {
        Random random = Draws.For("drift", 1);
        Dataset data = DependentRows.Drifting(random, 0.995, strength: 0, rows: 500);
        if (isShuffled)
            data = DependentRows.Shuffled(random, data.With("t", Enumerable.Range(0, 500).ToArray()), [.. Enumerable.Range(0, 500)]);
        string[] arguments =
        [
            "train",
            _folder.Csv(data),
            "--label",
            "y",
            "--ignore",
            "7,8,9,10,11,12,13,14,15,16,17,18,19,20",
            "--model",
            _folder["m.zip"],
        ];
        Outcome Train(params string[] more) => Tool.Run([.. arguments, .. more]).Succeeded();

        if (isShuffled)
            Assert.InRange(LastMetric(Train("--order-by", "t"), "Without selection"), -100, 0.1);
        else
            Assert.Matches(@"Warning: .* and (-\d+\.\d|0\.0)\d on rows from a new group or time.*--order-by", Train().Out);
        Assert.InRange(LastMetric(Train("--independent-rows"), "Without selection"), 0.7, 1);
    }

    [Fact]
    public void TheMetricsAreThoseOfTheColumnsThatAreSaved()
    {
        // With a fifth fewer rows, a fold finds fewer features above this cutoff. The four causes explain 0.8.
        Dataset data = Toy.With(2000, 6, 1, (x, noise) => x[0] + x[1] + x[2] + x[3] + noise);
        string path = _folder.Csv(data);
        string cutoff = (Tool.Select(path, "--label", "y").Features[3].Importance - 0.01).ToString(CultureInfo.InvariantCulture);

        Outcome outcome = Tool.Run("train", path, "--label", "y", "--cutoff", cutoff, "--model", _folder["m.zip"]).Succeeded();

        Assert.Matches(@"With selection +4 ", outcome.Out);
        Assert.Equal(0.78, LastMetric(outcome, "With selection"), 0.03);
        Assert.DoesNotContain("to chance", outcome.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void ColumnsThatChanceChoseDoNotFlatterTheMetrics()
    {
        string path = _folder.Csv(Toy.With(150, 600, 1, (_, noise) => noise));

        Outcome outcome = Tool.Run("train", path, "--label", "y", "--cutoff", "top:10", "--model", _folder["m.zip"]).Succeeded();

        Assert.InRange(LastMetric(outcome, "With selection"), -1, 0.05);
        Assert.Contains("may owe their place to chance", outcome.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void TwoNumbersAreTwoClassesWithAucF1AndAProbability()
    {
        // The sixty rows of x = 1 are all 10, and thirty of the other 240: precision 1, recall 2/3, F1 0.8 and AUC 5/6.
        string path = _folder.Write(
            "a.csv",
            "x,y\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 300)
                        .Select(row =>
                            row % 10 < 2 ? "1,10\n"
                            : row % 10 == 2 ? "0,10\n"
                            : "0,9\n"
                        )
                )
        );

        Outcome outcome = Tool.Run(
                "train",
                path,
                "--label",
                "y",
                "--model",
                _folder["m.zip"],
                "--namespace",
                "My.class",
                "--class-name",
                "Churn"
            )
            .Succeeded();

        Assert.Contains("holds only 9 and 10, so they were read as two classes", outcome.Error, StringComparison.Ordinal);
        Assert.Matches(@"AUC +F1\r?\n.* 0\.8[0-5]\d* \+/- \S+ +0\.(7[7-9]|8[0-2]?)\d* \+/- \S+\r?\n", outcome.Out);
        Assert.Equal(
            "10 10,9 True",
            Run(
                "var answer = My.@class.Churn.PredictExample(args[0]);",
                """$"{answer.PredictedClass} {string.Join(',', My.@class.ModelOutput.ClassNames)} {answer.Probability > 0.9 && answer.ScoreByClass["9"] < 0.1}" """
            )
        );
        Tool.Run("train", path, "--label", "y", "--namespace", "a;b").Failed("'a;b'", "not a C# name");
    }

    [Fact]
    public void TimestampsKeepTheirSecondsAndTheCodeTakesDatesBooleansAndFloats()
    {
        Random random = Draws.For("stamps", 1);
        var start = new DateTime(2024, 3, 1, 10, 0, 0);
        string Row(int second, int other, bool isOn) =>
            FormattableString.Invariant(
                $"{start.AddSeconds(second):yyyy-MM-dd HH:mm:ss},{1_700_000_000 + other},{(isOn ? "yes" : "no")},{second + other + (isOn ? 100 : 0)}\n"
            );
        string path = _folder.Write(
            "a.csv",
            "when,system,on,y\n" + string.Concat(Draws.Repeat(600, () => Row(random.Next(200), random.Next(100), random.Next(2) == 0)))
        );

        Tool.Run("train", path, "--label", "y", "--model", _folder["m.zip"]).Succeeded();

        string score = Run(
            """
            var old = new ModelInput { When = 45352.5f, System = 3f, On = 1, Y = 2 };
            float sum = old.When + old.On * 2;
            var input = new ModelInput { When = new DateTime(2024, 3, 1, 10, 2, 30), System = 1_700_000_020d, On = sum > 0 };
            """,
            "FormattableString.Invariant($\"{VarProModel.LoadPredictor(new Microsoft.ML.MLContext(), args[0]).Predict(input).Score}\")"
        );
        Assert.InRange(float.Parse(score, CultureInfo.InvariantCulture), 260, 280);
    }

    [Theory]
    [InlineData("Score", "FixedStep.Letters(ml")]
    [InlineData("Probability", "FixedStep.ScaleAllBut(ml")]
    [InlineData("Score", "NgramLength = 2", "--all-slots")]
    public void TheCodeRepeatsEveryStepOfTheEncoding(string answer, string ofText, params string[] flags)
    {
        Random random = Draws.For("steps", 1);
        string Row(int day, int zip, int gap, bool isGood)
        {
            int sum = day % 7 + 4 * (zip % 2) + 3 * gap + (isGood ? 4 : 0) - 9;
            string words = string.Concat(Draws.Repeat(10, () => (char)(0x4E00 + random.Next(40)))) + (isGood ? "很好" : "太差");
            string label = answer == "Score" ? $"{sum}" : $"{sum > 0}";
            return $"{new DateTime(2020, 1, 6).AddDays(day):yyyy-MM-dd},{zip:0000},{new[] { "1", "", "inf" }[gap]},{words},{label}\n";
        }
        IEnumerable<string> rows = Draws.Repeat(500, () => Row(random.Next(900), random.Next(40), random.Next(3), random.Next(2) == 0));
        string file = _folder.Write("a.csv", "day,zip,gap,words,y\n" + string.Concat(rows));

        Tool.Run(["train", file, "--label", "y", "--model", _folder["m.zip"], .. flags]).Succeeded();

        string[] predictions = Predict(_folder["m.data.idv"], answer);
        Assert.Equal(predictions[1], predictions[0]);
        Assert.All(["day_weekday", "zip_score", "gap_infinite", ofText], step =>
            Assert.Contains(step, File.ReadAllText(_folder["m.cs"]), StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("Score", "Sdca(", 0.25)]
    [InlineData("Score", "LbfgsPoissonRegression(", 0.25)]
    [InlineData("Probability", "LbfgsLogisticRegression(", 0)]
    [InlineData("Score[2]", "OneVersusAll(ml.BinaryClassification.Trainers.LbfgsLogisticRegression(", 0)]
    public void TheCodeRepeatsALinearModelOfManyFaintWords(string answer, string trainer, double leastRSquared)
    {
        (string[] texts, float[] numbers) = Texts.Faint(1200, 1);
        string LabelOf(float number) =>
            trainer[0] == 'S' ? FormattableString.Invariant($"{number}")
            : answer == "Score" ? FormattableString.Invariant($"{number + 6}")
            : answer == "Probability" ? $"{number > 0}"
            : number > 0.5 ? "c"
            : number > -0.5 ? "b"
            : "a";
        string file = _folder.Write("a.csv", "text,y\n" + string.Concat(texts.Zip(numbers, (text, y) => $"{text},{LabelOf(y)}\n")));

        Outcome outcome = Tool.Run("train", file, "--label", "y", "--model", _folder["m.zip"]).Succeeded();

        Assert.Contains(trainer, File.ReadAllText(_folder["m.cs"]), StringComparison.Ordinal);
        string[] predictions = Predict(file, answer);
        Assert.Equal(predictions[1], predictions[0]);
        double[] given = [.. predictions[1].Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        double MeanWhere(Func<float, bool> holds) => given.Where((_, row) => holds(numbers[row])).Average();
        Assert.InRange(MeanWhere(number => number > 0.5) - MeanWhere(number => number < -0.5), 0.2, 3);
        Assert.InRange(LastMetric(outcome, "With selection"), leastRSquared, 2);
    }

    [Fact]
    public void AnEmptySelectionSaysWhatItTrainedOn() =>
        Assert.Contains(
            "Nothing was selected, so it trained on the top-ranked: 'size', 'town'.",
            Tool.Run("train", _folder.Houses(), "--label", "price", "--cutoff", "1000", "--model", _folder["m.zip"]).Succeeded().Out,
            StringComparison.Ordinal
        );

    public void Dispose() => _folder.Dispose();

    private string Run(string statements, string answer)
    {
        Compiler.Run(
            [$"{statements} System.IO.File.WriteAllText(args[1], {answer});", File.ReadAllText(_folder["m.cs"])],
            _folder["m.zip"],
            _folder["answer"]
        );
        return File.ReadAllText(_folder["answer"]);
    }

    private static double LastMetric(Outcome outcome, string row) =>
        double.Parse(Regex.Match(outcome.Out, row + @".* (\S+) \+/- \S+\r?\n").Groups[1].Value, CultureInfo.InvariantCulture);

    private string[] Predict(string data, string answer)
    {
        Compiler.Run(
            [Driver.Replace("ANSWER", answer, StringComparison.Ordinal), File.ReadAllText(_folder["m.cs"])],
            data,
            _folder["m.zip"],
            _folder["predictions"]
        );
        return File.ReadAllLines(_folder["predictions"]);
    }
}
