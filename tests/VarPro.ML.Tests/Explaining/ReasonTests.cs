using Microsoft.ML.Data;
using VarPro.ML.Explain;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Results;
using VarPro.ML.Selection;

namespace VarPro.ML.Tests.Explaining;

public sealed class ReasonTests : IDisposable
{
    private readonly MLContext _ml = new(1);
    private readonly Folder _folder = new();

    [Fact]
    public void AHandWorkedTreeGivesItsValuesAndDifferences()
    {
        // The root sends bin 1 of column 0 left, to leaf 0. On the right, bin 70 of column 1 goes to leaf 1 and the rest to leaf 2.
        var tree = new ReleasedTree(
            [0, 1],
            [2, 0, 0, 0, 0, 1 << 6, 0, 0],
            [1, ~0, ~2, ~1],
            [10, 20, 30],
            [0, 1, 3, 5],
            [1, 1, 0, 1, 0],
            [1, 2, 3, 4, 5]
        );
        var differences = new RowDifferences(
            [
                [tree, tree],
                [new ReleasedTree([], [], [], [100], [0, 0], [], [])],
            ],
            features: 2,
            outputs: 1
        );
        float[] Of(byte[] bins, params int[] ensembles)
        {
            differences.Compute(bins, ensembles);
            return [differences.Prediction(0), differences.Of(0, 0), differences.Of(1, 0)];
        }

        Assert.Equal([20, 0, 2], Of([1, 70], 0));
        Assert.Equal([40, 6, 4], Of([2, 70], 0));
        Assert.Equal([80, 5, 4], Of([2, 6], 0, 1));
    }

    [Fact]
    public void ReasonsFollowAdditiveTermsAndAProductOnNewRows()
    {
        Random random = Draws.For("reasons", 1);
        Dataset additive = ShapedEffects.Additive(random);
        Dataset product = ShapedEffects.Product(random, 0);

        Dictionary<string, float[]> ofTerms = Reasons(ShapedEffects.Additive(random).Select().GetExplainer(), additive.Columns());
        Dictionary<string, float[]> ofProduct = Reasons(ShapedEffects.Product(random, 0).Select().GetExplainer(), product.Columns());

        foreach (
            (string name, Func<double, double> term) in ShapedEffects.Terms.Select((term, column) => (Dataset.NameOf(column + 1), term.Of))
        )
        {
            Assert.InRange(
                ShapedEffects.Correlation(additive.Numbers(name).Zip(ofTerms[name], (value, reason) => (term(value), (double)reason))),
                0.94,
                1
            );
        }

        // Either factor takes the whole product with it when released, so each is given all of it.
        float[] products = [.. product.Numbers("x0001").Zip(product.Numbers("x0002"), (first, second) => first * second)];
        Assert.All(Toy.Signal, name =>
            Assert.InRange(products.Zip(ofProduct[name], (truth, reason) => Math.Abs(truth - reason)).Average(), 0, 0.15)
        );
    }

    [Fact]
    public void WithNoInteractionTheReasonsNearlyAddUpToTheEstimate()
    {
        Dataset data = ShapedEffects.Additive(Draws.For("sum", 1));
        IDataView explained = data.Select().GetExplainer().Transform(data.Columns());
        double mean = data.Numbers("Label").Average();

        Assert.InRange(
            explained
                .GetColumn<float[]>("Reasons")
                .Zip(explained.GetColumn<float>("Estimate"), (reasons, estimate) => Math.Abs(estimate - mean - reasons.Sum()))
                .Average(),
            0,
            0.06
        );
    }

    [Fact]
    public void EachClassHasItsOwnReasonsAndTheTopFewAreTheLargest()
    {
        Dataset penguins = RealData.Penguins;
        VarProExplainer explainer = penguins.Select().GetExplainer();
        IDataView data = penguins.Columns();
        float[][] Of(VarProExplainer own) => [.. own.Transform(data).GetColumn<float[]>("Reasons")];
        string[] likeliest = [.. explainer.Transform(data).GetColumn<string>("ExplainedOutput")];
        Dictionary<string, float[][]> byClass = likeliest.Distinct().ToDictionary(name => name, name => Of(explainer.WithOutput(name)));

        Assert.InRange(likeliest.Zip((string[])penguins.Label).Count(pair => pair.First == pair.Second), 335, 344);
        Assert.Equal(likeliest.Select((name, row) => byClass[name][row]), Of(explainer));
        Assert.InRange(likeliest.Select((_, row) => Math.Abs(byClass.Values.Sum(rows => rows[row][0]))).Max(), 0, 1e-4);
        Assert.Equal(
            Of(explainer)
                .Select(row => Array.ConvertAll(row, reason => row.Count(other => Math.Abs(other) > Math.Abs(reason)) < 2 ? reason : 0)),
            Of(explainer.WithTop(2))
        );
        Toy.Refused(() => explainer.WithOutput("Emperor"), "'Emperor'", "'Adelie'");
    }

    [Fact]
    public void TheFirstOfTwoClassesHasTheOppositeReasons()
    {
        Dataset data = Toy.With(600, 3, 1, (x, noise) => x[0] + 0.3 * noise > 0 ? "yes" : "no");
        VarProExplainer explainer = data.Select().GetExplainer();

        float[] ofYes = Reasons(explainer, data.Columns())["x0001"];

        Assert.InRange(
            ShapedEffects.Correlation(ofYes.Zip(data.Numbers("x0001"), (reason, value) => ((double)reason, (double)value))),
            0.8,
            1
        );
        Assert.Equal(ofYes.Select(reason => -reason), Reasons(explainer.WithOutput("no"), data.Columns())["x0001"]);
    }

    /// <summary>The fit's own table is the oracle for the reader of new rows.</summary>
    [Fact]
    public void NewRowsAreBinnedAsTheTrainingRowsWere()
    {
        IDataView raw = Houses.View(1);
        IDataView hashed = _ml
            .Transforms.Categorical.OneHotHashEncoding("Town")
            .Append(_ml.Transforms.Concatenate("Features", "Size", "Town"))
            .Fit(raw)
            .Transform(raw);
        foreach (
            (IDataView data, bool slots) in new[] { (raw, false), (Houses.Encoder(_ml).Fit(raw).Transform(raw), true), (hashed, true) }
        )
        {
            var roles = new ColumnRoles(slots ? ["Features"] : Houses.Features, slots ? "Features" : null, "Label", new VarProOptions());
            SelectionRun fitted = Selector.Run(data, roles, seed: 1);
            ExplanationModel model = fitted.Result.GetExplainer().Explanation.Model;
            using DataViewRowCursor cursor = data.GetRowCursor(data.Schema);
            var reader = new RowReader(model, cursor, RowReader.SourcesIn(data.Schema, model));
            var bins = new byte[model.Columns.Length];
            Assert.Equal(["Size", "Town"], model.Features.Order());
            while (cursor.MoveNext())
            {
                reader.Read();
                fitted.Seen!.Value!(cursor.Position, bins);
                Assert.Equal(bins, reader.Bins);
            }
        }
    }

    [Fact]
    public void ManyLevelsAndFreeTextAreExplainedAfterSavingAndLoading()
    {
        Random random = Draws.For("encoded", 1);
        int[] codes = Draws.Repeat(4000, () => random.Next(300));
        bool[] moods = Draws.Repeat(4000, () => random.Next(2) == 0);
        IDataView data = new ArrayView(4000)
            .With("code", Array.ConvertAll(codes, code => $"c{code}"))
            .With(
                "review",
                Array.ConvertAll(moods, isGood =>
                    $"item {random.Next(70)} of shop {random.Next(100, 170)} was {(isGood ? "great" : "awful")}"
                )
            )
            .With("Label", codes.Select((code, row) => 4 * (code % 2) + (moods[row] ? 6 : 0) + random.Normal()).ToArray());
        data.Rank(["code", "review"]).GetExplainer().Save(_folder["e.json"]);

        Dictionary<string, float[]> reasons = Reasons(
            VarProExplainer.Load(_folder["e.json"]),
            new ArrayView(2).With("code", (string[])["c1", "c2"]).With("review", (string[])["Awful, I say", "so GREAT!"])
        );

        Assert.Equal([2, -2, -3, 3], [.. reasons["code"], .. reasons["review"]], (float a, float b) => Math.Abs(a - b) < 0.8);
        Assert.DoesNotContain("shop", File.ReadAllText(_folder["e.json"]), StringComparison.Ordinal);
    }

    [Fact]
    public void ItFollowsAFittedPipelineInAPredictionEngine()
    {
        ITransformer model = Houses
            .Encoder(_ml)
            .Append(_ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features"))
            .Append(_ml.Regression.Trainers.FastTree(numberOfTrees: 5))
            .Fit(Houses.View(1));
        VarProExplainer explainer = model.GetVarProResult().GetExplainer();
        ITransformer both = model.Append(explainer);

        using PredictionEngine<House, Explained> engine = _ml.Model.CreatePredictionEngine<House, Explained>(both);

        Assert.Equal(
            both.Transform(Houses.View(2)).GetColumn<float[]>("Reasons"),
            Houses.Draw(2).Select(house => engine.Predict(house).Reasons)
        );
        Assert.InRange(
            engine.Predict(new House { Size = 0.5f, Town = "a.3" }).Reasons[explainer.Features.ToList().IndexOf("Town")],
            1.7,
            2.3
        );
        Toy.Refused(() => explainer.Transform(Toy.Linear().Vector()), "'Features'", "a vector of 9 numbers");
        Toy.Refused(() => explainer.Transform(Houses.View(2)), "no column 'Features'");
    }

    [Fact]
    public void AResultThatWasLoadedOrCutAgainSaysWhyItHasNoExplainer()
    {
        VarProResult result = Toy.Linear().Select();

        Toy.Refused(() => VarProResult.FromJson(result.ToJson()).GetExplainer(), "loaded");
        Toy.Refused(() => result.WithCutoff(VarProCutoff.Top(1)).GetExplainer(), "top:1", "Fit again");
    }

    public void Dispose() => _folder.Dispose();

    private static Dictionary<string, float[]> Reasons(VarProExplainer explainer, IDataView data)
    {
        IDataView explained = explainer.Transform(data);
        float[][] rows = [.. explained.GetColumn<float[]>("Reasons")];
        return new SourceColumn(explained.Schema["Reasons"]).NamedSlots.ToDictionary(
            slot => slot.Name,
            slot => Array.ConvertAll(rows, row => row[slot.Slot])
        );
    }

    private sealed class Explained
    {
        public float[] Reasons { get; set; } = [];
    }
}
