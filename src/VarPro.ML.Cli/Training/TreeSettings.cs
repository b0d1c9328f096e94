using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using static System.FormattableString;
using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>FastTree's settings, as options and as C#.</summary>
internal sealed record TreeSettings(int Leaves, int Trees, double Rate, int LeastRowsInLeaf) : Learner
{
    public const double TrialRate = 0.15;
    public const int MostTrialTrees = 120;

    // ML.NET gives a leaf whose labels are all zero its largest output, unshrunk. This caps that at a few of the usual steps.
    private const double MostSteps = 4;

    private const double ShareOfFeatures = 0.5;

    public override string Name => "FastTree";

    public override double LogOddsOfScore => 2 * Rate;

    public override Learner[] Stages =>
        [.. Enumerable.Range(0, 10).Select(stage => this with { Trees = (int)Math.Round(Trees * Math.Pow(0.72, 9 - stage)) })];

    /// <summary>Smaller steps need more trees. Trees that were still gaining get more again.</summary>
    public override Learner ForAllRows() => this with { Rate = Rate / 2, Trees = (int)(2 * Trees * (Trees == MostTrialTrees ? 2 : 1.15)) };

    public override string Describe(LabelForm form) =>
        Invariant($"It has {Trees} trees of up to {Leaves} leaves{(form.Models > 1 ? " for each class" : "")}");

    public override RecipeStep ForNumbers(TrainerColumns columns, bool isNeverNegative) =>
        isNeverNegative
            ? new(
                ml => ml.Regression.Trainers.FastTreeTweedie(Options(new FastTreeTweedieTrainer.Options(), columns)),
                $"ml.Regression.Trainers.FastTreeTweedie({Code<FastTreeTweedieTrainer.Options>(columns)})"
            )
            : new(
                ml => ml.Regression.Trainers.FastTree(Options(new FastTreeRegressionTrainer.Options(), columns)),
                $"ml.Regression.Trainers.FastTree({Code<FastTreeRegressionTrainer.Options>(columns)})"
            );

    public override RecipeStep ForTwoClasses(TrainerColumns columns) =>
        new(ml => Binary(ml, columns), $"ml.BinaryClassification.Trainers.FastTree({Code<FastTreeBinaryTrainer.Options>(columns)})");

    public override IEstimator<ITransformer> OneAgainstAll(MLContext ml, TrainerColumns columns) =>
        ml.MulticlassClassification.Trainers.OneVersusAll(Binary(ml, columns), columns.Label, useProbabilities: false);

    public override float[][] Scores(object model, VBuffer<float>[] rows, double factor)
    {
        RegressionTreeEnsemble trees = ((TreeEnsembleModelParametersBasedOnRegressionTree)model).TrainedTreeEnsemble;
        var sums = new float[rows.Length];
        int tree = 0;
        return Array.ConvertAll(Stages, float[] (stage) =>
        {
            for (; tree < Math.Min(((TreeSettings)stage).Trees, trees.Trees.Count); tree++)
                Add(trees.Trees[tree], factor * trees.TreeWeights[tree], rows, sums);
            return [.. sums];
        });
    }

    [MethodImpl(Jit.Hot)]
    private static void Add(RegressionTree tree, double factor, VBuffer<float>[] rows, float[] sums)
    {
        int[] left = [.. tree.LeftChild];
        int[] right = [.. tree.RightChild];
        int[] slots = [.. tree.NumericalSplitFeatureIndexes];
        float[] thresholds = [.. tree.NumericalSplitThresholds];
        for (int row = 0; row < rows.Length; row++)
        {
            int node = left.Length == 0 ? ~0 : 0;
            while (node >= 0)
                node = rows[row].GetItemOrDefault(slots[node]) <= thresholds[node] ? left[node] : right[node];
            sums[row] += (float)(factor * tree.LeafValues[~node]);
        }
    }

    private FastTreeBinaryTrainer Binary(MLContext ml, TrainerColumns columns) =>
        ml.BinaryClassification.Trainers.FastTree(Options(new FastTreeBinaryTrainer.Options(), columns));

    private T Options<T>(T options, TrainerColumns columns)
        where T : BoostedTreeOptions
    {
        options.LabelColumnName = columns.Label;
        options.FeatureColumnName = columns.Features;
        options.ExampleWeightColumnName = columns.Weight;
        options.NumberOfLeaves = Leaves;
        options.NumberOfTrees = Trees;
        options.LearningRate = Rate;
        options.MinimumExampleCountPerLeaf = LeastRowsInLeaf;
        options.FeatureFractionPerSplit = ShareOfFeatures;
        options.DiskTranspose = false;
        if (options is FastTreeTweedieTrainer.Options tweedie)
            (tweedie.Index, tweedie.MaximumTreeOutput) = (LabelForm.TweedieIndex, MostSteps * Rate);
        return options;
    }

    private string Code<T>(TrainerColumns columns)
        where T : BoostedTreeOptions
    {
        bool isTweedie = typeof(T) == typeof(FastTreeTweedieTrainer.Options);
        string?[] settings =
        [
            .. columns.Code,
            Invariant($"NumberOfLeaves = {Leaves}"),
            Invariant($"NumberOfTrees = {Trees}"),
            Invariant($"LearningRate = {Rate:R}"),
            Invariant($"MinimumExampleCountPerLeaf = {LeastRowsInLeaf}"),
            Invariant($"FeatureFractionPerSplit = {ShareOfFeatures}"),
            "DiskTranspose = false",
            isTweedie ? Invariant($"Index = {LabelForm.TweedieIndex}") : null,
            isTweedie ? Invariant($"MaximumTreeOutput = {MostSteps * Rate:R}") : null,
        ];
        return $"new {typeof(T).DeclaringType!.Name}.Options{Block(settings.OfType<string>())}";
    }
}
