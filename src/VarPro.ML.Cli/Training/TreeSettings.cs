using Microsoft.ML.Trainers.FastTree;
using static System.FormattableString;
using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>The columns that a tree trainer reads.</summary>
internal sealed record TrainerColumns(string Label, string Features, string? Weight);

/// <summary>FastTree's settings, as options and as C#.</summary>
internal sealed record TreeSettings(int Leaves, int Trees, double Rate, int LeastRowsInLeaf)
{
    // Near Poisson's 1, which keeps the mean true and weighs errors most like R squared does.
    private const double TweedieIndex = 1.2;

    private const double ShareOfFeatures = 0.5;

    /// <summary>FastTree's score for two classes times this is the log-odds.</summary>
    public double LogOddsOfScore => 2 * Rate;

    public T Options<T>(T options, TrainerColumns columns)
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
            tweedie.Index = TweedieIndex;
        return options;
    }

    public string Code<T>(TrainerColumns columns)
        where T : BoostedTreeOptions
    {
        string?[] settings =
        [
            $"LabelColumnName = {Literal(columns.Label)}",
            $"FeatureColumnName = {Literal(columns.Features)}",
            columns.Weight is null ? null : $"ExampleWeightColumnName = {Literal(columns.Weight)}",
            Invariant($"NumberOfLeaves = {Leaves}"),
            Invariant($"NumberOfTrees = {Trees}"),
            Invariant($"LearningRate = {Rate:R}"),
            Invariant($"MinimumExampleCountPerLeaf = {LeastRowsInLeaf}"),
            Invariant($"FeatureFractionPerSplit = {ShareOfFeatures}"),
            "DiskTranspose = false",
            typeof(T) == typeof(FastTreeTweedieTrainer.Options) ? Invariant($"Index = {TweedieIndex}") : null,
        ];
        return $"new {typeof(T).DeclaringType!.Name}.Options{Block(settings.OfType<string>())}";
    }
}
