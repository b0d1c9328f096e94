using Microsoft.ML;

namespace VarPro.ML.Samples;

/// <summary>Which features tell about the label within the regions that your trained model has found? Its leaves are the rules.</summary>
/// <remarks>The leaves' values are fitted again to the labels. To explain the model's own scores, use VarProTarget.Predictions.</remarks>
internal static class OwnModelSample
{
    public static void Run()
    {
        const string label = "Sale_Price";
        var ml = new MLContext(seed: 1);
        DataOperationsCatalog.TrainTestData split = ml.Data.TrainTestSplit(SampleData.Load("ames.csv"), testFraction: 0.4);
        ITransformer model = SampleData
            .Encoder(ml, split.TrainSet, label)
            .Append(ml.Regression.Trainers.FastTree(label))
            .Fit(split.TrainSet);

        // The scored test rows have the model's feature vector, and the model has never seen them.
        VarProResult result = ml.Transforms.FeatureSelection.VarProImportance(
            model.Transform(split.TestSet),
            "Features",
            label,
            new() { Rules = VarProRules.FromModel(model) }
        );

        foreach (VarProFeature feature in result.Selected.Take(5))
            Console.WriteLine($"{feature}\n    {string.Join("\n    ", feature.StrongestRules.Take(1))}");
    }
}
