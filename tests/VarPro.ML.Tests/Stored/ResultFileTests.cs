using System.Text.Json.Nodes;
using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Stored;

public class ResultFileTests
{
    private static readonly string SlotsFixture = Fixtures.PathOf("result-v1-slots.json");

    public static TheoryData<string> StoredResults =>
        [.. Directory.GetFiles(Fixtures.PathOf(""), "result-v*.json").Select(path => Path.GetFileName(path))];

    /// <summary>Each fixture was written by the release that brought its version. They are never regenerated.</summary>
    [Theory]
    [MemberData(nameof(StoredResults))]
    public void AStoredResultOpensWholeAndIsSavedInTodaysFormat(string name)
    {
        // These were the old cutoffs' workings or the command's own fields. What they meant is tested below.
        string[] reworked = ["formatVersion", "cutoff", "cutoffValidated", "eliminationRank", "z0", "alsoKept", "bentCurve", "caution"];
        reworked = [.. reworked, "optimism", "ranks", "sets", "encodedAs", "seconds", "notes"];
        void AssertHolds(JsonNode? stored, JsonNode? saved, string place)
        {
            if (stored is JsonObject fields)
                Assert.All(fields.ExceptBy(reworked, field => field.Key), field => AssertHolds(field.Value, saved?[field.Key], field.Key));
            else if (stored is JsonArray items)
                Assert.All(items.Zip(saved!.AsArray().Concat([null])), pair => AssertHolds(pair.First, pair.Second, place));
            else
                Assert.True(JsonNode.DeepEquals(stored, saved), $"{place} was {stored}, and is {saved}.");
        }

        string json = VarProResult.Load(Fixtures.PathOf(name)).ToJson();

        AssertHolds(JsonNode.Parse(File.ReadAllText(Fixtures.PathOf(name))), JsonNode.Parse(json), name);
        Assert.Equal(6, (int)JsonNode.Parse(json)!["formatVersion"]!);
        Assert.Equal(json, VarProResult.FromJson(json).ToJson());
        Assert.All(VarProResult.FromJson(json).Features, feature => Assert.NotEmpty(feature.Reason));
    }

    /// <summary>The names are those that 0.4.0 keeps when it cuts the same file.</summary>
    [Theory]
    [InlineData("v1-command", "top:2", "bill_length_mm,flipper_length_mm")]
    [InlineData("v1-slots", "top:2", "Size,Town")]
    [InlineData("v2-smallest", "validated", "mean area,mean radius,mean smoothness,mean texture,worst concave points")]
    [InlineData("v2-smallest", "smallest", "mean area,mean texture,worst concave points")]
    [InlineData("v2-validated", "validated", "mean area,mean radius,mean smoothness,mean texture,worst concave points")]
    [InlineData("v3-effects", "validated", "town,x0001,x0002")]
    [InlineData("v4-outliers", "validated", "a,b,c,day")]
    [InlineData("v4-outliers", "top:2", "a,day")]
    [InlineData("v4-outliers", "smallest", "a,b,c,day")]
    [InlineData("v4-top", "validated", "area,rooms,size")]
    [InlineData("v4-top", "top:2", "area,rooms")]
    [InlineData("v4-top", "smallest", "area,rooms")]
    [InlineData("v5-guess", "validated", "dose,height")]
    [InlineData("v5-guess", "top:2", "dose,height")]
    [InlineData("v5-guess", "smallest", "dose,height")]
    [InlineData("v5-trainer", "validated", "age,mass,weight")]
    [InlineData("v5-trainer", "top:2", "age,mass")]
    public void AStoredResultIsCutAgainAsItWasBefore(string name, string cutoff, string kept) =>
        Assert.Equal(
            kept.Split(','),
            VarProResult.Load(Fixtures.PathOf($"result-{name}.json")).WithCutoff(VarProCutoff.Parse(cutoff)).Names()
        );

    [Theory]
    [MemberData(nameof(StoredResults))]
    public void WhatAFileSaysWasSelectedIsBelieved(string name)
    {
        JsonNode stored = JsonNode.Parse(File.ReadAllText(Fixtures.PathOf(name)))!;
        JsonNode best = stored["features"]![0]!;
        best["selected"] = !(bool)best["selected"]!;

        VarProResult result = VarProResult.FromJson(stored.ToJsonString());

        Assert.Equal(stored["features"]!.AsArray().Select(each => (bool)each!["selected"]!), result.Features.Select(each => each.Selected));
    }

    [Fact]
    public void AStoredResultSaysWhetherItsSkillWasMeasuredAndKeepsWhatTheOtherReadingNeeds()
    {
        VarProResult older = VarProResult.Load(Fixtures.PathOf("result-v4-top.json"));
        VarProResult result = VarProResult.Load(Fixtures.PathOf("result-v5-guess.json")).WithCutoff(VarProCutoff.Validated);

        Assert.Contains("is an estimate", older.ToString(), StringComparison.Ordinal);
        Assert.True(result.IsSkillMeasured);
        Assert.Equal(["dose", "height"], result.Names());
        Assert.Equal(["dose"], result.WithCutoff(VarProCutoff.Above(2)).Names());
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

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void AnOlderResultsLoweredCutoffAndItsExtrasStillGiveItsDefault(double z0)
    {
        JsonNode stored = JsonNode.Parse(File.ReadAllText(Fixtures.PathOf("result-v2-smallest.json")))!;
        int last = stored["features"]!.AsArray().Count;
        (stored["validation"]!["z0"], stored["validation"]!["alsoKept"]) = (z0, new JsonArray(last));

        VarProResult result = VarProResult.FromJson(stored.ToJsonString()).WithCutoff(VarProCutoff.Validated);

        Assert.All(result.Features, each => Assert.Equal(z0 == 0 || each.Importance > z0 || each.Rank == last, each.Selected));
    }

    [Fact]
    public void AStoredResultKeepsItsPathAndItsCosts()
    {
        VarProResult result = VarProResult.Load(Fixtures.PathOf("result-v6-budget.json"));

        Assert.Equal(["age", "blood", "flat", "town"], result.Names());
        Assert.Equal((10, "not among the best"), (result["scan"].Cost, result["scan"].Reason));
        Assert.Equal(["blood", "age", "town", "scan", "noise"], result.Path!.Steps.Select(step => step.Feature));
        Assert.Equal(["age", "blood", "flat", "scan", "town"], result.WithCutoff(VarProCutoff.Budget(15)).Names());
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
    [InlineData("\"formatVersion\": 1", "\"formatVersion\": 7", "version 7")]
    [InlineData("\"rows\"", "\"lines\"", "rows")]
    [InlineData("\"width\": 9", "\"width\": 2", "slots")]
    [InlineData("\"features\"", "\"columns\"", "features")]
    [InlineData("\"features\": [", "\"features\": [[", "not a whole VarPro result")]
    public void ADamagedOrNewerResultIsExplained(string old, string replacement, string part) =>
        Toy.Refused(() => VarProResult.FromJson(File.ReadAllText(SlotsFixture).Replace(old, replacement, StringComparison.Ordinal)), part);

    [Theory]
    [MemberData(nameof(StoredResults))]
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
