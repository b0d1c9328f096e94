using System.Globalization;
using static System.FormattableString;

namespace VarPro.ML.Tests.Command;

/// <summary>The generated C# as a service and its reviewer meet it.</summary>
public sealed class ServingCodeTests : IDisposable
{
    private readonly Folder _folder = new();
    private readonly Random _random = Draws.For("serving", 1);

    [Fact]
    public void TheInputBindsFromNaturalJsonAndWhatIsNotSetIsMissing()
    {
        string Row(int day, bool isOn, int zip, int size) =>
            $"{new DateTime(2014, 1, 1).AddDays(day):yyyy-MM-dd},{isOn},0{zip},{size},{day + (isOn ? 100 : 0) + 80 * (zip % 2) + size}";
        string code = Train(
            "sale_date,waterfront,zip,size,y", () => Row(_random.Next(200), _random.Next(2) == 0, _random.Next(40), _random.Next(200))
        );

        string[] lines = Run(
            """"
            var web = new JsonSerializerOptions(JsonSerializerDefaults.Web);
            string Shown(ModelInput own) => FormattableString.Invariant($"{own.SaleDate.Number} {own.Waterfront.Number} {own.Zip} {own.Size}");
            string Bound(string json, JsonSerializerOptions? options = null) => Shown(JsonSerializer.Deserialize<ModelInput>(json, options)!);
            string Refusal(string json) { try { return Bound(json); } catch (JsonException error) { return error.Message; } }
            string[] answer =
            [
                Bound("""{"saleDate": "2014-05-19", "waterfront": true, "zip": "07", "size": 1.5, "other": [1]}""", web),
                Bound("""{"sale_date": "2014-05-19T14:00:00+02:00", "waterfront": "no", "zip": 7, "Size": "2"}"""),
                Bound("""{"saleDateNumber": 41778, "size": null}""", web),
                Shown(new ModelInput()),
                Bound(JsonSerializer.Serialize(new ModelInput { Waterfront = true, Zip = "07" }, web), web),
                Refusal("""{"size": "2014-05-19"}"""),
            ];
            """"
        );

        Assert.Equal(["41778 1 07 1.5", "41778.5 0 7 2", "41778 NaN  NaN", "NaN NaN  NaN", "NaN 1 07 NaN"], lines[..5]);
        Assert.StartsWith("'size' cannot be \"2014-05-19\"", lines[5], StringComparison.Ordinal);
        Assert.InRange(code[..code.IndexOf("LoadPredictor", StringComparison.Ordinal)].Count(letter => letter == '\n'), 0, 40);
        Assert.Matches(@"learns nothing of new ones\.\s+/// To learn those anew, run varpro train again.*\s+.*\s+.* BuildPipeline", code);
        Assert.DoesNotContain("Softmax", code, StringComparison.Ordinal);
    }

    // The true class sorts first in the second case. A column named Score is hidden by the trainer's.
    [Theory]
    [InlineData("y", "no", "yes")]
    [InlineData("Score", "9", "10", "--threshold", "0.1")]
    public void TheBinaryEvaluatorAgreesWithThePredictions(string label, string negative, string positive, params string[] flags)
    {
        string Row(double x) => Invariant($"{x:F2},{(x + _random.Normal() > 1 ? positive : negative)}");
        Train($"x,{label}", () => Row(_random.Normal()), flags);

        double[] figures = Array.ConvertAll(
            Run(
                $$"""
                var metrics = VarProModel.Evaluate(ml, ml.Model.Load(args[0], out _), data);
                var engine = VarProModel.LoadPredictor(ml, args[0]);
                var rows = ml.Data.CreateEnumerable<ModelInput>(data, false).Select(row => (Truth: row.{{(label == "y" ? "Y" : label)}}, Said: engine.Predict(row))).ToList();
                double[] figures =
                [
                    metrics.PositiveRecall,
                    rows.Where(row => row.Truth == "{{positive}}").Average(row => row.Said.PredictedClass == row.Truth ? 1 : 0),
                    metrics.LogLoss,
                    rows.Average(row => -Math.Log2(row.Said.ScoreByClass[row.Truth])),
                    metrics.AreaUnderRocCurve,
                ];
                var answer = figures.Select(figure => FormattableString.Invariant($"{figure}"));
                """
            ),
            Number
        );

        Assert.Equal(figures[1], figures[0], 1e-9);
        Assert.Equal(figures[3], figures[2], 1e-3);
        Assert.InRange(figures[4], 0.75, 0.95);
    }

    [Theory]
    [InlineData("RSquared", "")]
    [InlineData("MicroAccuracy", "c")]
    public void TheOtherEvaluatorsRunOnEveryRowThoughSomeLookLikeComments(string metric, string prefix)
    {
        string Row(int kind) => $"{new[] { "#a", "//b", "c" }[kind]},{prefix}{kind}";
        Train("tag,y", () => Row(_random.Next(3)));

        string[] lines = Run(
            $$"""
            double figure = VarProModel.Evaluate(ml, ml.Model.Load(args[0], out _), data).{{metric}};
            string[] answer = [FormattableString.Invariant($"{figure}"), $"{data.Preview(1000).RowView.Length}"];
            """
        );

        Assert.InRange(Number(lines[0]), 0.99, 1);
        Assert.Equal("400", lines[1]);
    }

    public void Dispose() => _folder.Dispose();

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private string Train(string header, Func<string> row, params string[] flags)
    {
        string file = _folder.Write("a.csv", string.Join('\n', [header, .. Draws.Repeat(400, row)]));
        Tool.Run(["train", file, "--label", header.Split(',')[^1], "--model", _folder["m.zip"], .. flags]).Succeeded();
        return File.ReadAllText(_folder["m.cs"]);
    }

    private string[] Run(string statements)
    {
        const string Start =
            "using System.Text.Json; using Microsoft.ML; var ml = new MLContext(); var data = VarProModel.LoadData(ml, args[1]);";
        Compiler.Run(
            [$"{Start} {statements} System.IO.File.WriteAllLines(args[2], answer);", File.ReadAllText(_folder["m.cs"])],
            _folder["m.zip"],
            File.Exists(_folder["m.data.idv"]) ? _folder["m.data.idv"] : _folder["a.csv"],
            _folder["answer"]
        );
        return File.ReadAllLines(_folder["answer"]);
    }
}
