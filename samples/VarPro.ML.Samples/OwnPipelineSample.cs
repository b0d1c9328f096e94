using Microsoft.ML;

namespace VarPro.ML.Samples;

/// <summary>Adds selection to a pipeline that names every column, with one line and no change to that pipeline.</summary>
internal static class OwnPipelineSample
{
    public static void Run()
    {
        const string label = "Sale_Price";
        var ml = new MLContext(seed: 1);
        IDataView data = SampleData.Load("ames.csv");
        DataOperationsCatalog.TrainTestData split = ml.Data.TrainTestSplit(data, testFraction: 0.3);
        string[] columns = [.. data.Schema.Select(column => column.Name).Except([label])];
        IEstimator<ITransformer> mine = SampleData.Encoder(ml, data, label).Append(ml.Regression.Trainers.FastTree(label));

        ITransformer model = ml.Transforms.FeatureSelection.SelectAndMaskBasedOnVarPro(columns, label).Append(mine).Fit(split.TrainSet);

        double RSquaredOf(ITransformer fitted) => ml.Regression.Evaluate(fitted.Transform(split.TestSet), label).RSquared;
        Console.WriteLine($"With all {columns.Length} columns, R squared is {RSquaredOf(mine.Fit(split.TrainSet)):F3}.");
        Console.WriteLine($"With the {model.GetVarProResult().Selected.Count} that were kept, it is {RSquaredOf(model):F3}.");
    }
}
