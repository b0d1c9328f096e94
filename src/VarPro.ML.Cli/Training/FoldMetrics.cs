using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Cli.Training;

/// <summary>The metrics of one scored fold, as ML.NET's evaluators give them.</summary>
internal static class FoldMetrics
{
    /// <summary>The names of a score vector's classes.</summary>
    public static string[] ClassesOf(DataViewSchema scored)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        if (scored["Score"].HasSlotNames())
            scored["Score"].GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    /// <summary>A metric that this fold cannot give is NaN.</summary>
    public static (string Name, double Value)[] Of(ModelTrainer trainer, ITransformer model, IDataView test, VarProResult whole)
    {
        IDataView scored = model.Transform(test);
        if (whole.Task != VarProTask.Classification)
        {
            RegressionMetrics numbers = trainer.Context.Regression.Evaluate(scored, trainer.TargetName);
            return [("RMSE", numbers.RootMeanSquaredError), ("R-squared", numbers.RSquared)];
        }
        MulticlassClassificationMetrics classes = trainer.Context.MulticlassClassification.Evaluate(scored, trainer.TargetName);
        (string, double)[] metrics = [("Accuracy", classes.MicroAccuracy), ("Log-loss", classes.LogLoss)];
        if (whole.OutputNames.Count > 2)
            return metrics;

        string positive = trainer.PositiveClass(whole.OutputNames);
        int slot = Array.IndexOf(ClassesOf(scored.Schema), positive);
        Answer[] answers =
        [
            .. test.GetColumn<string>(whole.LabelColumnName)
                .Zip(scored.GetColumn<float[]>("Score"), (label, scores) =>
                    new Answer(label == positive, (slot < 0 ? 0 : scores[slot]) - 0.5f)
                ),
        ];
        BinaryClassificationMetrics? binary =
            answers.DistinctBy(answer => answer.Label).Count() == 2
                ? trainer.Context.BinaryClassification.EvaluateNonCalibrated(trainer.Context.Data.LoadFromEnumerable(answers))
                : null;
        return [.. metrics, ("AUC", binary?.AreaUnderRocCurve ?? double.NaN), ("F1", binary?.F1Score ?? double.NaN)];
    }

    /// <summary>The evaluator takes a score above zero for a positive answer.</summary>
    private sealed record Answer(bool Label, float Score)
    {
        public bool PredictedLabel { get; init; } = Score > 0;
    }
}
