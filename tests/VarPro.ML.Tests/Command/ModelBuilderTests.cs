using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace VarPro.ML.Tests.Command;

public sealed class ModelBuilderTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public void AFileWithNoHeaderHasTheConfigsNames()
    {
        File.WriteAllLines(_folder["houses.csv"], File.ReadAllLines(_folder.Houses())[1..]);
        string config = Config(
            "{ \"ScenarioType\": \"Regression\" }",
            "\"HasHeader\": false,",
            "",
            "col0",
            "col1",
            "col2",
            "col3",
            "col4:Label"
        );

        Assert.Equal(["col1", "col2"], Tool.Select("--mbconfig", config, "--ignore", "col0,column4").Top(9));
        Assert.Contains(
            "'col0', 'col2'.",
            Tool.Run("train", "--mbconfig", config, "--model", _folder["m.zip"]).Succeeded().Out,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AForecastIsOrderedByItsTimeColumnWhichStays()
    {
        _folder.Houses();
        string config = Config(
            "\"Forecasting\"",
            "",
            ", \"TrainingOption\": { \"TimeColumn\": \"luck\", \"LabelColumn\": \"price\" }",
            "size",
            "luck",
            "town",
            "door",
            "price"
        );

        Assert.Equal("luck", Tool.Select("--mbconfig", config, "--mbconfig-output", _folder["out"]).Settings["order"]);
        Assert.Equal(["door"], Ignored());
    }

    [Fact]
    public void TextIsScoredAndAnIdIsLeftAsItWasAndQuotingIsHonoured()
    {
        _folder.Write(
            "houses.csv",
            "id,review,x,y\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 200)
                        .Select(row =>
                            $"K{row},\"order {row} was {(row % 3 == 0 ? "great" : "awful")},{row % 7},{(row % 3 == 0 ? 1 : 0)}\n"
                        )
                )
        );

        Outcome outcome = Tool.Run(
                "select",
                "--mbconfig",
                Config("\"Classification\"", "\"AllowQuoting\": false,", "", "id", "review", "x", "y:Label"),
                "--mbconfig-output",
                _folder["out"]
            )
            .Succeeded();

        Assert.Contains("200 rows", outcome.Out, StringComparison.Ordinal);
        Assert.DoesNotContain("quote", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("leaves 'id' as it was", outcome.Error, StringComparison.Ordinal);
        Assert.Equal(["x"], Ignored());
    }

    [Fact]
    public void AnEmptySelectionLeavesAFileThatCanTrain()
    {
        _folder.Houses();

        Outcome outcome = Tool.Run(
            "select",
            "--mbconfig",
            Config("\"Regression\"", "", "", "size", "luck", "town", "door", "price:Label"),
            "--cutoff",
            "1000",
            "--mbconfig-output",
            _folder["out"]
        );

        Assert.Matches(new Regex("Nothing was selected.*can still train"), outcome.Error);
        Assert.Equal(["luck", "door"], Ignored());
    }

    [Theory]
    [InlineData("Recommendation")]
    [InlineData("ImageClassification")]
    public void AScenarioThatSelectionCannotServeIsRefusedByName(string scenario) =>
        Tool.Run("select", "--mbconfig", _folder.Write("a.mbconfig", $"{{ \"Scenario\": \"{scenario}\" }}")).Failed($"scenario {scenario}");

    public void Dispose() => _folder.Dispose();

    private string Config(string scenario, string source, string rest, params string[] columns) =>
        _folder.Write(
            "a.mbconfig",
            $$"""
            { "Scenario": {{scenario}}, "DataSource": { "FilePath": "houses.csv", {{source}} "ColumnProperties": [
            {{string.Join(
                ',',
                columns.Select(column => (column + ":Feature").Split(':')).Select(parts =>
                    $"{{ \"ColumnName\": \"{parts[0]}\", \"ColumnPurpose\": \"{parts[1]}\" }}"
                )
            )}}
            ] }{{rest}} }
            """
        );

    private IEnumerable<string?> Ignored() =>
        JsonNode.Parse(File.ReadAllText(_folder["out"]))!["DataSource"]!["ColumnProperties"]!
            .AsArray()
            .Where(column => (string?)column!["ColumnPurpose"] == "Ignore")
            .Select(column => (string?)column!["ColumnName"]);
}
