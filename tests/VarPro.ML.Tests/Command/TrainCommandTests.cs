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
        Assert.Matches(@"Without selection +4 .*\n *With selection +2(\.[0-9])? +0\.3[0-9]* \+/- ", outcome.Out);
        Assert.DoesNotContain("door", File.ReadAllText(_folder["m.cs"]), StringComparison.Ordinal);
    }

    [Fact]
    public void ClassesWithMissingFeaturesArePredictedByName()
    {
        Outcome outcome = Tool.Run("train", RealData.PathOf("penguins.csv"), "--label", "species", "--model", _folder["m.zip"]).Succeeded();

        string[] predictions = Predict(RealData.PathOf("penguins.csv"), "PredictedClass");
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
    public void StockMLNetLoadsTheModelAndAFileItWouldMisreadGetsNoLoader()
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
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ADriftingTableWithNoSignalGetsNoSkill(bool isShuffled)
    {
        Random random = Draws.For("drift", 1);
        Dataset data = DependentRows.Drifting(random, 0.995, strength: 0, rows: 800);
        if (isShuffled)
            data = DependentRows.Shuffled(random, data.With("t", Enumerable.Range(0, 800).ToArray()), [.. Enumerable.Range(0, 800)]);
        string[] arguments = ["train", _folder.Csv(data), "--label", "y", "--model", _folder["m.zip"]];
        double RSquared(params string[] more) =>
            double.Parse(
                Regex.Match(Tool.Run([.. arguments, .. more]).Succeeded().Out, @"Without selection.* (\S+) \+/- \S+\r?\n").Groups[1].Value,
                CultureInfo.InvariantCulture
            );

        Assert.InRange(isShuffled ? RSquared("--order-by", "t") : RSquared(), -100, 0.1);
        Assert.InRange(RSquared("--independent-rows"), 0.7, 1);
    }

    public void Dispose() => _folder.Dispose();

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
