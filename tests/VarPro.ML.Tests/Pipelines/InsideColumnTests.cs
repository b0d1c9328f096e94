using System.Runtime.Intrinsics;
using Microsoft.ML.Data;
using VarPro.ML.Evaluation;
using VarPro.ML.Explain;
using VarPro.ML.Input;
using VarPro.ML.Reports;

namespace VarPro.ML.Tests.Pipelines;

/// <summary>Encoding keeps only the words and levels that prediction needs, and the result names those that matter most.</summary>
public class InsideColumnTests
{
    private static readonly VarProOptions Whole = new() { SelectInsideColumns = false };

    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AFewTellingWordsLeaveFewSlotsAndLoseNothing(bool isUnspaced)
    {
        (IDataView train, IDataView fresh) = (Texts.Rated(1200, 1, isUnspaced).View(), Texts.Rated(2000, 2, isUnspaced).View());

        (string[] slots, double skill) = Fit(train, fresh, "text", new());
        (string[] every, double ofEvery) = Fit(train, fresh, "text", Whole);

        Assert.InRange(slots.Length, 4, every.Length / 50);
        Assert.InRange(skill, Math.Max(0.7, ofEvery - 0.01), 1);

        // ML.NET puts no column's name before the slots of a vector that is joined with no other.
        Assert.Subset(every.ToHashSet(), slots.Select(slot => (isUnspaced ? "Char." : "Word.") + slot).ToHashSet());
        Assert.Contains(isUnspaced ? "不|干" : "not|dry", slots);
    }

    [Fact]
    public void RunsOfLettersStayWhereWordsAreMisspelled()
    {
        static IDataView Misspelled(int seed)
        {
            (string[] texts, float[] label) = Texts.Rated(1200, seed);
            texts = [.. texts.Select((text, row) => text.Replace("superb", $"superb{seed}x{row}", StringComparison.Ordinal))];
            return (texts, label).View();
        }

        (string[] slots, double skill) = Fit(Misspelled(1), Misspelled(2), "text", new());

        Assert.Contains("Char.u|p|e", slots);
        Assert.Contains("Word.damp", slots);
        Assert.InRange(skill, 0.8, 1);
    }

    [Fact]
    public void ALinearTrainerKeepsItsManyFaintWords()
    {
        (IDataView train, IDataView fresh) = (Texts.Faint(2000, 1).View(), Texts.Faint(3000, 2).View());

        (string[] slots, double skill) = Fit(train, fresh, "text", new());

        Assert.InRange(skill, Math.Max(0.4, Fit(train, fresh, "text", Whole).Skill - 0.01), 1);
        Assert.InRange(slots.Length, 300, 5000);
    }

    [Theory]
    [InlineData(0, 20, 60)]
    [InlineData(0.7, 450, 700)]
    public void RareLevelsStayOnlyIfTheyTell(double spreadOfRare, int fewest, int most)
    {
        double[] effects = Draws.For("effects", 1).Normals(610);
        IDataView Of(int seed)
        {
            Random random = Draws.For("levels", seed);
            int[] levels = Draws.Repeat(3000, () => random.Next(3) == 0 ? random.Next(10) : 10 + random.Next(600));
            float LabelOf(int level) =>
                (float)(
                    (
                        level < 9 ? 2
                        : level == 9 ? 0
                        : spreadOfRare
                    ) * effects[level]
                    + random.Normal()
                );
            return new ArrayView(3000)
                .With("level", Array.ConvertAll(levels, level => $"v{level}"))
                .With("Label", Array.ConvertAll(levels, LabelOf));
        }

        (string[] slots, double skill) = Fit(Of(1), Of(2), "level", new());

        Assert.InRange(slots.Length, fewest, most);
        Assert.InRange(skill, Fit(Of(1), Of(2), "level", Whole).Skill - 0.005, 1);
        Assert.All(Enumerable.Range(0, 10), level => Assert.Contains($"level_.v{level}", slots));
    }

    [Fact]
    public void OtherColumnsKeepTheirSlotsBesideText()
    {
        (string[] texts, float[] label) = Texts.Rated(600, 1);
        IDataView data = (texts, label).View().With("size", Array.ConvertAll(label, own => 1000 + 10 * own));
        VarProOptions options = new() { AlwaysKeep = ["size", "text"] };

        IDataView encoded = _ml
            .Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", ["text", "size"], options: options)
            .Fit(data)
            .Transform(data);

        Assert.Equal("size", SlotsOf(encoded)[0]);
        Assert.Contains("text_.Word.superb", SlotsOf(encoded));
        Assert.Equal(1, encoded.GetColumn<float[]>("Features").Max(row => row[0]), 1e-5);
        Assert.Equal(["text", "Label", "size", "Features"], encoded.Schema.Where(column => !column.IsHidden).Select(column => column.Name));
    }

    [Fact]
    public void TheSavedModelIsStockAndTheSameAtAnyThreadCount()
    {
        using var folder = new Folder();
        IDataView data = Texts.Rated(600, 1).View();
        ITransformer With(int threads) =>
            _ml.Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", ["text"], options: new() { NumberOfThreads = threads })
                .Append(Trainers.Linear())
                .Fit(data);
        _ml.Model.Save(With(1), data.Schema, folder["model.zip"]);

        Assert.Equal(With(3).Transform(data).GetColumn<float>("Score"), Tool.StockScores(folder["model.zip"], data));
    }

    [Fact]
    public void ATrainersFoldChoosesWordsWithoutItsHeldOutRows()
    {
        (string[] texts, _) = Texts.Faint(300, 1);
        IDataView noise = (texts, Texts.Faint(300, 2).Label).View();

        VarProResult result = noise.Rank(["text"], new() { Trainer = Trainers.Linear(), Cutoff = VarProCutoff.Top(1) });

        Assert.InRange(result.Comparison!.WithAll, -0.5, 0.03);
    }

    [Fact]
    public void TheRidgeOnLevelsIsTheirShrunkMeans()
    {
        // One term a row makes the equations diagonal: a level's sum about the mean, over its weight and one more.
        int[] levels = [0, 0, 0, 1, 1, 2, 0, 1, 2];
        TermRow[] rows = [.. levels.Select(level => new TermRow([level], [1])), new([], [])];
        BinnedTable table = RandomTables.Table(new Random(1), rows.Length, 1);
        Array.Fill(table.Weights, 1);
        float[][] outputs =
        [
            .. Enumerable.Range(1, Vector256<float>.Count + 1).Select(times => Array.ConvertAll([1f, 2, 3, 6, 6, 0], y => y * times)),
        ];

        float[][] predicted = SparseRidge.Predict(rows, terms: 3, outputs, new Fold(table, [0, 1, 2, 3, 4, 5], [6, 7, 8, 9], default!));

        float[] expected = [3 - 3 / 4f, 3 + 6 / 3f, 3 - 3 / 2f, 3];
        Assert.All(predicted.Select((own, at) => own.Select(y => y / (at + 1))), own =>
            Assert.Equal(expected, own, (a, b) => Math.Abs(a - b) < 1e-4)
        );
    }

    [Fact]
    public void TheWordsThatMatterAreNamedWithTheirDirection()
    {
        VarProResult result = Texts.Rated(1500, 1).View().Rank(["text"]);

        Dictionary<string, VarProEffectPoint> top = result["text"].TopValues.ToDictionary(point => point.Category!);
        Assert.Equal(["damp", "dry", "not", "superb"], top.Keys.Order());
        Assert.Equal("superb", result["text"].TopValues[0].Category);
        Assert.InRange(2, top["superb"].Low, top["superb"].High);
        Assert.InRange(-1, top["damp"].Low, top["damp"].High);
        Assert.Equal(300, top["damp"].Rows, 45.0);
        Assert.Matches("higher Label: 'superb'; lower Label: .*'damp'", result.ToString());
        Assert.Contains("<td>superb</td><td>Label</td>", result.ToHtml(), StringComparison.Ordinal);
        Assert.Equal(result.ToString(), VarProResult.FromJson(result.ToJson()).ToString());
    }

    [Theory]
    [InlineData(30)]
    [InlineData(400)]
    public void TheLevelsThatMatterAreNamedWithTheirClass(int levels)
    {
        Random random = Draws.For("shops", levels);
        string[] shops = Draws.Repeat(4000, () => random.Next(10) == 0 ? "<b>mall"
            : random.Next(10) == 0 ? "port"
            : $"s{random.Next(levels)}");
        string ClassOf(string shop) =>
            random.Next(2) == 0 || shop[0] == 's' ? $"{(char)('a' + random.Next(3))}"
            : shop == "port" ? "b"
            : "c";

        VarProResult result = new ArrayView(4000).With("shop", shops).With("Label", Array.ConvertAll(shops, ClassOf)).Rank(["shop"]);

        Assert.Equal(
            [("<b>mall", "c"), ("port", "b")],
            result["shop"].TopValues.Take(2).Select(point => (point.Category, point.Output)).Order()
        );
        Assert.Contains("more 'b': 'port'", result.ToString(), StringComparison.Ordinal);
        Assert.DoesNotContain("<b>mall", result.ToHtml(), StringComparison.Ordinal);
    }

    [Fact]
    public void WordsThatSayNothingAreSeldomNamed()
    {
        int Named(int seed) =>
            (Texts.Faint(600, seed).Texts, Texts.Faint(600, 100 + seed).Label)
                .View()
                .Rank(["text"], new() { AlwaysKeep = ["text"] })["text"]
                .TopValues.Count;

        Assert.InRange(Enumerable.Range(1, 10).Sum(Named), 0, 1);
    }

    [Fact]
    public void TheCommandTrainsOnTheWordsThatItKeeps()
    {
        using var folder = new Folder();
        (string[] texts, float[] label) = Texts.Rated(300, 1);
        string file = folder.Csv(new Dataset(new() { ["text"] = texts }, label, []));
        int Slots(params string[] flags)
        {
            Tool.Run(["train", file, "--label", "y", "--model", folder["m.zip"], .. flags]).Succeeded();
            return (
                (VectorDataViewType)_ml.Model.Load(folder["m.zip"], out DataViewSchema inputs).GetOutputSchema(inputs)["Features"].Type
            ).Size;
        }

        Assert.InRange(Slots("--all-slots"), 5000, 20_000);
        Assert.InRange(Slots(), 4, 500);
        string rebuild = """
            var ml = new Microsoft.ML.MLContext(1);
            var data = VarProModel.LoadData(ml, args[0]);
            string Scores(Microsoft.ML.ITransformer model) =>
                string.Join(" ", Microsoft.ML.Data.ColumnCursorExtensions.GetColumn<float>(model.Transform(data), "Score"));
            bool isSame = Scores(VarProModel.BuildPipeline(ml).Fit(data)) == Scores(ml.Model.Load(args[1], out _));
            System.IO.File.WriteAllText(args[2], $"{isSame}");
            """;
        Compiler.Run([rebuild, File.ReadAllText(folder["m.cs"])], file, folder["m.zip"], folder["answer"]);
        Assert.Equal("True", File.ReadAllText(folder["answer"]));
    }

    private static string[] SlotsOf(IDataView encoded)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        encoded.Schema["Features"].GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    private (string[] Slots, double Skill) Fit(IDataView train, IDataView fresh, string column, VarProOptions options)
    {
        IDataView scored = _ml
            .Transforms.FeatureSelection.SelectAndEncodeBasedOnVarPro("Features", [column], options: options)
            .AppendCacheCheckpoint(_ml)
            .Append(Trainers.Linear(ridge: 0.001f))
            .Fit(train)
            .Transform(fresh);
        return (SlotsOf(scored), _ml.Regression.Evaluate(scored).RSquared);
    }
}
