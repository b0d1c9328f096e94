using System.Text;
using System.Text.Json.Nodes;
using Microsoft.ML.Data;

namespace VarPro.ML.Tests.Stored;

public sealed class ExplainerFileTests : IDisposable
{
    private static readonly string Fixture = Fixtures.PathOf("explainer-v1.json");
    private static readonly IDataView Rows = new ArrayView(2)
        .With("Size", (float[])[0.9f, 0.1f])
        .With("Town", (string[])["a.3", "a.1"])
        .With("Review", (string[])["it was great", "it was awful"]);

    private readonly Folder _folder = new();

    /// <summary>
    /// The reasons are those that it gave when it was stored. The label was 5 Size, 3 for the town a.3, and 2 for a great review.
    /// </summary>
    [Fact]
    public void AStoredExplainerOpensWholeAndGivesItsReasons()
    {
        var explainer = VarProExplainer.Load(Fixture);
        explainer.Save(_folder["again.json"]);

        JsonNode? Explanation(string path) => JsonNode.Parse(File.ReadAllText(path))!["explanation"];
        Assert.True(JsonNode.DeepEquals(Explanation(Fixture), Explanation(_folder["again.json"])));
        Assert.Equal(["Size", "Town", "Review"], explainer.Features);
        Assert.Equal(
            [1.8128f, 1.9736f, 0.8778f, -1.6936f, -0.9702f, -0.404f],
            explainer.Transform(Rows).GetColumn<float[]>("Reasons").SelectMany(row => row),
            (float a, float b) => Math.Abs(a - b) < 1e-4
        );
    }

    /// <summary>The label was 10 at weekends, plus 4 from noon on. These rows are a Sunday evening and a Monday morning.</summary>
    [Fact]
    public void AStoredExplainerOfADateKnowsItsParts()
    {
        string fixture = Fixtures.PathOf("explainer-v2.json");
        IDataView rows = new ArrayView(2).With("when", (DateTime[])[new(2021, 6, 6, 18, 0, 0), new(2021, 6, 7, 9, 0, 0)]);

        float[] estimates = [.. VarProExplainer.Load(fixture).Transform(rows).GetColumn<float>("Estimate")];

        Assert.Equal([14, 0], estimates, (float a, float b) => Math.Abs(a - b) < 0.5);
        string swapped = File.ReadAllText(fixture).Replace("\"part\":2", "\"part\":1", StringComparison.Ordinal);
        Toy.Refused(() => VarProExplainer.Load(_folder.Write("swapped.json", swapped)), "do not fit together");
    }

    [Fact]
    public void ALaterVersionAndAnotherKindOfFileAreExplained()
    {
        string later = _folder.Write(
            "later.json",
            File.ReadAllText(Fixture).Replace("\"formatVersion\":1", "\"formatVersion\":3", StringComparison.Ordinal)
        );

        Toy.Refused(() => VarProExplainer.Load(later), "format version 3", "Update");
        Toy.Refused(() => VarProExplainer.Load(Fixtures.PathOf("result-v1-slots.json")), "not a whole VarPro explainer");
    }

    [Fact]
    public void AnExplainerSavedAgainInACodePageIsRefused()
    {
        byte[] bytes = Encoding.Latin1.GetBytes(File.ReadAllText(Fixture).Replace("a.3", "\u00e9.3", StringComparison.Ordinal));

        Toy.Refused(() => VarProExplainer.Load(_folder.Write("latin.json", bytes)), "not a whole VarPro explainer", "E9");
    }

    /// <summary>Trees are walked with no checks of bounds, so a wrong index would give a wrong reason in silence.</summary>
    [Theory]
    [InlineData("columns", 3)]
    [InlineData("columns", -1)]
    [InlineData("children", 0)]
    [InlineData("children", -99)]
    [InlineData("pairStart", 99)]
    [InlineData("pairFeature", 3)]
    public void AnIndexThatLeavesItsTreeIsRefused(string member, int index)
    {
        JsonNode root = JsonNode.Parse(File.ReadAllText(Fixture))!;
        root["explanation"]!["model"]!["folds"]![0]![0]![member]![0] = index;

        Toy.Refused(() => VarProExplainer.Load(_folder.Write("damaged.json", root.ToJsonString())), "do not fit together");
    }

    [Fact]
    public void ADamagedExplainerIsRefusedOrStillRuns()
    {
        int refused = 0;
        RandomTables.ForSeeds(200, random =>
        {
            JsonNode root = JsonNode.Parse(File.ReadAllText(Fixture))!;
            JsonNode node = root["explanation"]!["model"]!;
            do node = node is JsonArray items ? items[random.Next(items.Count)]! : node[random.Next(node.AsObject().Count)]!;
            while (node is JsonArray { Count: > 0 } or JsonObject && random.Next(8) > 0);
            node.ReplaceWith(random.GetItems<JsonNode?>([null, -1, 300, 1 << 30, new JsonArray()], 1)[0]);

            Exception? error = Record.Exception(() =>
            {
                IDataView explained = VarProExplainer.Load(_folder.Write("damaged.json", root.ToJsonString())).Transform(Rows);
                Assert.Equal(2, explained.GetColumn<float[]>("Reasons").Zip(explained.GetColumn<float>("Unfamiliarity")).Count());
            });

            Assert.True(error is null or VarProException, error?.ToString());
            refused += error is null ? 0 : 1;
        });
        Assert.InRange(refused, 100, 199);
    }

    public void Dispose() => _folder.Dispose();
}
