using Microsoft.ML;
using Microsoft.ML.Trainers.FastTree;

namespace VarPro.ML.Samples;

/// <summary>
/// Which columns does the pipeline that I already have need, by my own metric? And what would I lose without the garage's?
/// </summary>
internal static class OwnTrainerSample
{
    public static void Run()
    {
        const string label = "Sale_Price";
        var ml = new MLContext(seed: 1);
        IDataView data = SampleData.Load("ames.csv");
        var trees = new FastTreeRegressionTrainer.Options { LabelColumnName = label, NumberOfTrees = 40 };
        IEstimator<ITransformer> pipeline = SampleData.Encoder(ml, data, label).Append(ml.Regression.Trainers.FastTree(trees));
        string[] columns = [.. data.Schema.Select(column => column.Name).Except([label])];

        VarProOptions options = new() { Trainer = pipeline, Metric = VarProMetric.MeanAbsoluteError };
        VarProEstimator select = ml.Transforms.FeatureSelection.SelectAndMaskBasedOnVarPro(columns, label, options);
        VarProResult result = select.Fit(data).Result;

        Console.WriteLine($"It needs {result.Selected.Count} of {columns.Length} columns. {result.Comparison}");
        Console.WriteLine(
            $"Without the garage, {select.CostWithout(data, [.. columns.Where(name => name.Contains("Garage", StringComparison.Ordinal))])}"
        );
    }
}
