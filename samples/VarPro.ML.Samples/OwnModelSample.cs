using Microsoft.ML;

namespace VarPro.ML.Samples;

/// <summary>Which columns does my trained model rely on? This takes the place of permutation feature importance.</summary>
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

        // Pass raw rows that the model has never seen. A category's one-hot slots are gathered under its column.
        string[] columns = [.. SampleData.Load("ames.csv").Schema.Select(column => column.Name).Except([label])];
        VarProOptions options = new() { Rules = VarProRules.FromModel(model) };
        VarProResult result = ml.Transforms.FeatureSelection.VarProImportance(split.TestSet, columns, label, options);

        Console.WriteLine($"The model's {result.ModelScore}");
        foreach (VarProFeature feature in result.Features.OrderByDescending(feature => feature.ModelLoss).Take(5))
            Console.WriteLine($"Without {feature.Name} it loses {feature.ModelLoss:F3} (+/- {feature.ModelLossStandardError:F3}).");
    }
}
