using System.Text.Json.Nodes;
using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Stored;

public class ResultFileTests
{
    private static readonly string SlotsFixture = Fixtures.PathOf("result-v1-slots.json");

    /// <summary>Each fixture was written by the release that brought its version. They are never regenerated.</summary>
    [Theory]
    [InlineData("result-v1-slots.json")]
    [InlineData("result-v1-command.json")]
    [InlineData("result-v2-validated.json")]
    [InlineData("result-v2-smallest.json")]
    [InlineData("result-v3-effects.json")]
    [InlineData("result-v4-top.json")]
    [InlineData("result-v4-outliers.json")]
    [InlineData("result-v5-guess.json")]
    [InlineData("result-v5-trainer.json")]
    public void AStoredResultOpensWhole(string name)
    {
        JsonObject stored = JsonNode.Parse(File.ReadAllText(Fixtures.PathOf(name)))!.AsObject();
        stored.Remove("seconds");
        stored.Remove("notes");

        JsonNode? reread = JsonNode.Parse(VarProResult.Load(Fixtures.PathOf(name)).ToJson());

        Assert.True(JsonNode.DeepEquals(stored, reread));
    }

    [Fact]
    public void AStoredResultSaysWhetherItsSkillWasMeasuredAndKeepsWhatTheOtherReadingNeeds()
    {
        VarProResult older = VarProResult.Load(Fixtures.PathOf("result-v4-top.json"));
        VarProResult result = VarProResult.Load(Fixtures.PathOf("result-v5-guess.json")).WithCutoff(VarProCutoff.Validated);

        Assert.Contains("only an estimate", older.ToString(), StringComparison.Ordinal);
        Assert.True(result.IsSkillMeasured);
        Assert.Equal(["dose", "height"], result.Names());
        Assert.Equal(["dose"], result.WithCutoff(result.Cutoff).Names());
        result.Warns("The worth of 'height'");
    }

    [Fact]
    public void AStoredResultKeepsWhatItsTrainerChoseAndItsResamples()
    {
        VarProResult result = VarProResult.Load(Fixtures.PathOf("result-v5-trainer.json"));

        Assert.Equal(("validated,at-most:2", "MAE"), (result.Cutoff.ToString(), result.Comparison!.MetricName));
        Assert.Equal(FeatureStatus.FailsValidation, result["refund"].Status);
        Assert.Equal(["weight"], result["mass"].TakesTurnsWith);
        Assert.Equal(1, result["mass"].JointFrequency);
    }

    [Fact]
    public void TheTopOfAnOlderResultIsStillByRank()
    {
        string json = File.ReadAllText(Fixtures.PathOf("result-v4-top.json"));
        VarProResult result = VarProResult.FromJson(json).WithCutoff(VarProCutoff.Validated);
        json = result.ToJson().Replace("\"formatVersion\": 4", "\"formatVersion\": 3", StringComparison.Ordinal);
        VarProResult older = VarProResult.FromJson(json);

        Assert.Contains("rooms", result.Top(2));
        Assert.Equal(["area", "size"], older.Top(2));
    }

    [Fact]
    public void AVersion1ResultRebuildsTheTransformerOfAVersion1Model()
    {
        var ml = new MLContext(1);
        IDataView data = Houses.View(1);
        VarProResult result = VarProResult.Load(SlotsFixture);

        IDataView rebuilt = new VarProTransformer(result).Transform(Houses.Encoder(ml).Fit(data).Transform(data));
        IDataView stored = ml.Model.Load(Fixtures.PathOf("model-v1.zip"), out _).Transform(data);

        Assert.Equal(["Size", "Town"], result.Names());
        Assert.Equal(Houses.Draw(1).Select(house => house.Size), stored.GetColumn<float[]>("Features").Select(row => row[3]));
        Assert.Equal(stored.GetColumn<float[]>("Features"), rebuilt.GetColumn<float[]>("Features"));
    }

    [Theory]
    [InlineData("oob")]
    [InlineData("validated")]
    [InlineData("1000")]
    [InlineData("top:30")]
    public void SavingAndLoadingLosesNothing(string cutoff)
    {
        using var folder = new Folder();
        VarProResult fitted = RealData.Penguins.With("odd \"name\"\n<é>", new float[344]).Select(new() { Cutoff = VarProCutoff.OutOfBag }),
            result = fitted.WithCutoff(VarProCutoff.Parse(cutoff));

        result.Save(folder["result.json"]);

        VarProResult loaded = VarProResult.Load(folder["result.json"]);
        Assert.Equal(result.ToString(), loaded.ToString());
        Assert.Equal(fitted.ToJson(), loaded.WithCutoff(VarProCutoff.OutOfBag).ToJson());
    }

    [Theory]
    [InlineData("\"formatVersion\": 1", "\"formatVersion\": 6", "version 6")]
    [InlineData("\"rows\"", "\"lines\"", "\"rows\" is missing")]
    [InlineData("\"width\": 9", "\"width\": 2", "slots")]
    [InlineData("\"selected\": false", "\"selected\": true", "disagrees")]
    [InlineData("\"features\": [", "\"features\": [[", "not a whole VarPro result")]
    public void ADamagedOrNewerResultIsExplained(string old, string replacement, string part) =>
        Toy.Refused(() => VarProResult.FromJson(File.ReadAllText(SlotsFixture).Replace(old, replacement, StringComparison.Ordinal)), part);

    [Theory]
    [InlineData("result-v1-slots.json")]
    [InlineData("result-v2-validated.json")]
    [InlineData("result-v2-smallest.json")]
    [InlineData("result-v4-top.json")]
    [InlineData("result-v4-outliers.json")]
    [InlineData("result-v5-guess.json")]
    [InlineData("result-v5-trainer.json")]
    public void NoDamageToAResultCausesAnyOtherError(string name) => RandomTables.ForSeeds(400, random =>
        {
            string[] lines = File.ReadAllLines(Fixtures.PathOf(name)),
                values = ["null", "-1", "1e999", "\"x\"", "[]", "{}", "2147483648", "0.5", "true", "\"\\ud800\""];
            int line = random.Next(lines.Length),
                colon = lines[line].IndexOf(':', StringComparison.Ordinal);
            lines[line] = lines[line][..(colon + 1)] + values[random.Next(values.Length)] + (lines[line].EndsWith(',') ? "," : "");

            Exception? error = Record.Exception(() => VarProResult.FromJson(string.Join('\n', lines)).ToString());

            Assert.True(error is null or VarProException, error?.ToString());
        });
}
