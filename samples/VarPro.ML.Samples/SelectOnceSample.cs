using System.Diagnostics;
using Microsoft.ML;

namespace VarPro.ML.Samples;

/// <summary>The pattern for AutoML: select once on the training rows, then try many trainers on the reduced data.</summary>
internal static class SelectOnceSample
{
    private const string Label = "Sale_Price";

    public static void Run()
    {
        var ml = new MLContext(seed: 1);
        DataOperationsCatalog.TrainTestData split = ml.Data.TrainTestSplit(SampleData.Load("ames.csv"), testFraction: 0.25);
        IEnumerable<string> columns = split.TrainSet.Schema.Select(column => column.Name).Where(name => name != Label);

        var clock = Stopwatch.StartNew();
        VarProTransformer selection = ml.Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(columns, Label).Fit(split.TrainSet);
        Console.WriteLine(
            $"Kept {selection.Result.Selected.Count} of {selection.Result.Features.Count} columns in {clock.Elapsed.TotalSeconds:F1} s"
        );

        Console.WriteLine($"{"",-12}{"R² before",10}{"after",8}{"seconds before",18}{"after",8}");
        (string, IEstimator<ITransformer>)[] trainers =
        [
            ("FastTree", ml.Regression.Trainers.FastTree(Label)),
            ("FastForest", ml.Regression.Trainers.FastForest(Label)),
            ("Poisson", ml.Transforms.NormalizeMinMax("Features").Append(ml.Regression.Trainers.LbfgsPoissonRegression(Label))),
        ];
        foreach ((string name, IEstimator<ITransformer> trainer) in trainers)
        {
            // The reduced data goes first, so any warming up counts against it.
            (double after, double secondsAfter) = Try(ml, trainer, selection.Transform(split.TrainSet), selection.Transform(split.TestSet));
            (double before, double secondsBefore) = Try(ml, trainer, split.TrainSet, split.TestSet);
            Console.WriteLine($"{name,-12}{before,10:F3}{after,8:F3}{secondsBefore,18:F2}{secondsAfter,8:F2}");
        }
    }

    private static (double RSquared, double Seconds) Try(MLContext ml, IEstimator<ITransformer> trainer, IDataView train, IDataView test)
    {
        var clock = Stopwatch.StartNew();
        ITransformer model = SampleData.Encoder(ml, train, Label).AppendCacheCheckpoint(ml).Append(trainer).Fit(train);
        double seconds = clock.Elapsed.TotalSeconds;
        return (ml.Regression.Evaluate(model.Transform(test), Label).RSquared, seconds);
    }
}
