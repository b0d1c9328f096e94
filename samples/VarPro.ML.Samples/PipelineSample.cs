using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Reports;

namespace VarPro.ML.Samples;

/// <summary>Load, encode, select, train, evaluate and save: house prices in Ames, Iowa.</summary>
internal static class PipelineSample
{
    public static void Run()
    {
        const string label = "Sale_Price";
        var ml = new MLContext(seed: 1);
        DataOperationsCatalog.TrainTestData split = ml.Data.TrainTestSplit(SampleData.Load("ames.csv"), testFraction: 0.25);
        IEstimator<ITransformer> encode = SampleData.Encoder(ml, split.TrainSet, label);
        VarProEstimator select = ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(
            "Features",
            labelColumnName: label,
            options: new() { Context = ml }
        );
        var train = ml.Regression.Trainers.FastTree(label);

        ITransformer everything = encode.Append(train).Fit(split.TrainSet);
        var selected = encode.Append(select).Append(train).Fit(split.TrainSet);

        VarProResult result = selected.GetVarProResult();
        Console.WriteLine(result);
        foreach ((string name, ITransformer model) in new[] { ("without selection", everything), ("with selection", selected) })
        {
            IDataView scored = model.Transform(split.TestSet);
            int slots = ((VectorDataViewType)scored.Schema["Features"].Type).Size;
            Console.WriteLine($"Test RMSE {name}: {ml.Regression.Evaluate(scored, label).RootMeanSquaredError:N0} from {slots} slots");
        }

        // The zip holds only stock transformers, so the importances go in a file of their own.
        ml.Model.Save(selected, split.TrainSet.Schema, SampleData.OutputPath("ames.zip"));
        result.Save(SampleData.OutputPath("ames.json"));
        result.SaveReport(SampleData.OutputPath("ames.html"), "Ames housing");
        Console.WriteLine($"Saved the model, result and report as {SampleData.OutputPath("ames")}.zip, .json and .html");
    }
}
