using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using Microsoft.ML.Trainers.LightGbm;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Selection;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Tests.Engine;

public class FittedModelTests
{
    private readonly MLContext _ml = new(1);
    private readonly ITransformer _encoder;

    public FittedModelTests() =>
        _encoder = _ml
            .Transforms.Categorical.OneHotEncoding("colour")
            .Append(_ml.Transforms.Concatenate("Features", "a", "colour", "b", "noise"))
            .Fit(Raw(1));

    public static TheoryData<string> Trainers =>
        ["FastTree", "FastTree, categorical", "FastTree, two classes", "FastForest", "Tweedie", "LightGbm", "LightGbm, categorical"];

    [Theory]
    [MemberData(nameof(Trainers))]
    public void EveryRowsRuleIsTheModelsOwnLeaf(string trainer)
    {
        ITransformer model = Train(trainer);

        AssertOwnLeaves(model, _encoder.Transform(Raw(2)));
        Assert.Equal(
            trainer.EndsWith("categorical", StringComparison.Ordinal),
            TreeModels.Trees(EnsembleOf(model)).Any(tree => tree.CategoricalSplitFlags.Contains(true))
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void RowsWithSeveralMissingValuesReachLightGbmsOwnLeaves(int seed)
    {
        // Being missing matters in itself, so some splits only set the missing apart, and only such rows reach what lies below them.
        Random random = Draws.For("gaps", seed);
        IDataView Draw()
        {
            float[][] x = Draws.Repeat(1500, () => Draws.Repeat(4, () => random.Next(3) == 0 ? float.NaN : (float)random.Normal()));
            float Term(float value, int slot) => float.IsNaN(value) ? (slot % 2 == 0 ? 4 : -4) : value;
            return new ArrayView(x.Length)
                .With("Label", Array.ConvertAll(x, row => row.Select(Term).Sum() + Term(row[0], 0) * Term(row[1], 1)))
                .WithVector("Features", 4, row => new(4, x[row]));
        }
        var options = new LightGbmRegressionTrainer.Options { NumberOfIterations = 20, NumberOfThreads = 1 };

        AssertOwnLeaves(_ml.Regression.Trainers.LightGbm(options).Fit(Draw()), Draw());
    }

    private static TreeEnsembleModelParameters EnsembleOf(ITransformer model) =>
        TreeModels.EnsemblesOf(Chains.Flatten(model).OfType<IPredictionTransformer<object>>().Single(), width: 11).Single();

    private void AssertOwnLeaves(ITransformer model, IDataView heldOut)
    {
        TreeEnsembleModelParameters parameters = EnsembleOf(model);
        IReadOnlyList<RegressionTreeBase> trees = TreeModels.Trees(parameters);
        var options = new PretrainedTreeFeaturizationEstimator.Options
        {
            InputColumnName = "Features",
            LeavesColumnName = "Leaves",
            ModelParameters = parameters,
        };
        float[][] leaves =
        [
            .. _ml.Transforms.FeaturizeByPretrainTreeEnsemble(options).Fit(heldOut).Transform(heldOut).GetColumn<float[]>("Leaves"),
        ];

        var roles = new ColumnRoles(["Features"], "Features", "Label", new VarProOptions { Rules = VarProRules.FromModel(model) });
        TrainingData read = TrainingData.Read(heldOut, roles, new Deadline(null), new FitContext(1, 2));
        BinnedTable table = read.Table;
        RuleSet[] rules = read.GivenRules!.Build!(table, default);

        Assert.Equal(trees.Count, rules.Length);
        for (int tree = 0, first = 0; tree < trees.Count; first += trees[tree++].NumberOfLeaves)
        {
            Assert.Equal(
                leaves.Select(row => Array.IndexOf(row, 1f, first) - first),
                Enumerable.Range(0, table.Rows).Select(row => ((RuleTree)rules[tree]).RuleOf(table, row))
            );
        }
    }

    [Theory]
    [InlineData("FastTree, categorical")]
    [InlineData("FastForest")]
    [InlineData("LightGbm")]
    public void AModelsRulesFindItsRealFeatures(string trainer)
    {
        VarProResult result = _encoder.Transform(Raw(2)).RankSlots(new() { Rules = VarProRules.FromModel(Train(trainer)) });

        Assert.Equal(["a", "b", "colour"], result.Names());
    }

    [Fact]
    public void ProbingForMissingValuesCanBeCancelledAndIsSkippedWhenNoneIsMissing()
    {
        TreeEnsembleModelParameters parameters = EnsembleOf(Train("LightGbm"));
        var cancelled = new CancellationToken(canceled: true);

        Assert.Throws<OperationCanceledException>(() => MissingValueProbe.GoLeft(parameters, 11, [0], cancelled));
        Assert.Empty(MissingValueProbe.GoLeft(parameters, 11, [], cancelled));
    }

    [Fact]
    public void AModelWithManyThresholdsOnOneFeatureStillWorks()
    {
        Dataset data = Toy.With(3000, 2, 1, (x, _) => Math.Sin(20 * x[0]));
        var options = new FastTreeRegressionTrainer.Options
        {
            MaximumBinCountPerFeature = 2000,
            NumberOfLeaves = 200,
            NumberOfTrees = 10,
            MinimumExampleCountPerLeaf = 1,
        };
        var model = _ml.Regression.Trainers.FastTree(options).Fit(data.Vector());
        Assert.True(model.Model.TrainedTreeEnsemble.Trees.SelectMany(tree => tree.NumericalSplitThresholds).Distinct().Count() > 300);

        Assert.Equal(
            ["x0001"],
            Toy.With(3000, 2, 2, (x, _) => Math.Sin(20 * x[0])).Vector().RankSlots(new() { Rules = VarProRules.FromModel(model) }).Names()
        );
    }

    [Fact]
    public void AModelWithNoRulesOrOfAnotherVectorIsRefused()
    {
        IDataView data = _encoder.Transform(Raw(1));
        ITransformer stump = _ml.Regression.Trainers.LightGbm(minimumExampleCountPerLeaf: 5000, numberOfIterations: 2).Fit(data);

        Toy.Refused(() => VarProRules.FromModel(_encoder), "no step that predicts");
        Toy.Refused(() => data.RankSlots(new() { Rules = VarProRules.FromModel(stump) }), "no splits");
        Toy.Refused(() => Toy.Linear().Vector().RankSlots(new() { Rules = VarProRules.FromModel(Train("FastTree")) }), "11 slots", "has 6");
    }

    /// <summary>Missing a means a low label and missing b a high one, so LightGbm sends NaN both ways.</summary>
    private static ArrayView Raw(int seed)
    {
        Random random = Draws.For("fitted", seed);
        (float A, float B, int Colour)[] rows = Draws.Repeat(1200, () =>
            (random.Next(8) == 0 ? float.NaN : random.NextSingle(), random.Next(8) == 0 ? float.NaN : random.NextSingle(), random.Next(8))
        );
        float[] label = Array.ConvertAll(rows, row =>
            3 * (float.IsNaN(row.A) ? 0 : row.A) + 3 * (float.IsNaN(row.B) ? 1 : row.B) + (row.Colour % 2) * 2 + random.NextSingle()
        );
        return new ArrayView(rows.Length)
            .With("Label", label)
            .With("High", Array.ConvertAll(label, value => value > 4.5))
            .With("a", Array.ConvertAll(rows, row => row.A))
            .With("b", Array.ConvertAll(rows, row => row.B))
            .With("colour", Array.ConvertAll(rows, row => $"c{row.Colour}"))
            .With("noise", Draws.Repeat(rows.Length, random.NextSingle));
    }

    private ITransformer Train(string name)
    {
        IEstimator<ITransformer> trainer = name switch
        {
            "FastTree" => _ml.Regression.Trainers.FastTree(numberOfTrees: 20),
            "FastTree, categorical" => _ml.Regression.Trainers.FastTree(
                new FastTreeRegressionTrainer.Options
                {
                    NumberOfTrees = 20,
                    CategoricalSplit = true,
                    MinimumExamplesForCategoricalSplit = 10,
                }
            ),
            "FastTree, two classes" => _ml.BinaryClassification.Trainers.FastTree("High", numberOfTrees: 20),
            "FastForest" => _ml.Regression.Trainers.FastForest(numberOfTrees: 20),
            "Tweedie" => _ml.Regression.Trainers.FastTreeTweedie(numberOfTrees: 20),
            _ => _ml.Regression.Trainers.LightGbm(
                new LightGbmRegressionTrainer.Options
                {
                    NumberOfIterations = 20,
                    UseCategoricalSplit = name != "LightGbm",
                    MinimumExampleCountPerGroup = 10,
                    NumberOfThreads = 1,
                }
            ),
        };
        return trainer.Fit(_encoder.Transform(Raw(1)));
    }
}
