using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>Compares FastTree with and without selection. Each fold selects from its own training rows, so the test rows stay unseen.</summary>
internal static class CrossValidation
{
    private const int Folds = 5,
        FewestRows = 30;

    public static string Compare(ModelTrainer trainer, VarProResult whole, Action<double> advance)
    {
        if (whole.Rows < FewestRows)
        {
            throw new VarProException(
                Invariant($"Only {whole.Rows} rows have a value for '{whole.LabelColumnName}'. ")
                    + Invariant($"Training with cross-validation needs at least {FewestRows}.")
            );
        }

        string[] usable =
        [
            .. whole
                .Features.Where(feature =>
                    feature.Status is FeatureStatus.Selected or FeatureStatus.BelowCutoff or FeatureStatus.NeverSplit
                )
                .SelectMany(feature => feature.Inputs),
        ];
        List<double[]> all = [],
            selected = [];
        foreach (
            DataOperationsCatalog.TrainTestData fold in trainer.Context.Data.CrossValidationSplit(
                trainer.View(trainer.Columns),
                Folds,
                trainer.RowGroup,
                seed: 1
            )
        )
        {
            advance(all.Count / (double)Folds);
            using (DataViewRowCursor test = fold.TestSet.GetRowCursor([]))
            {
                // With few rows or groups, a fold can be dealt none.
                if (!test.MoveNext())
                    continue;
            }
            all.Add(Evaluate(trainer, usable, fold));
            selected.Add(Evaluate(trainer, ModelTrainer.Kept(trainer.Select(fold.TrainSet)), fold));
        }

        (string first, string second) = whole.Task == VarProTask.Classification ? ("Accuracy", "Log-loss") : ("RMSE", "R-squared");
        var table = new StringBuilder(Invariant($"FastTree over {all.Count} folds, selecting inside each (mean +/- standard error):"))
            .AppendLine()
            .AppendLine();
        table.AppendLine(Invariant($"{"",-18}{"Columns",8}{first,26}{second,26}"));
        foreach ((string name, List<double[]> folds) in new[] { ("Without selection", all), ("With selection", selected) })
        {
            table.AppendLine(
                Invariant($"{name,-18}{folds.Average(fold => fold[0]),8:0.#}{Summary(folds, 1),26}{Summary(folds, 2),26}")
            );
        }

        return table.ToString();
    }

    /// <summary>The number of columns, then the two metrics.</summary>
    private static double[] Evaluate(ModelTrainer trainer, IReadOnlyList<string> features, DataOperationsCatalog.TrainTestData fold)
    {
        ModelRecipe recipe = trainer.RecipeFor(features);
        IDataView scored = recipe.Build(trainer.Context).Fit(fold.TrainSet).Transform(fold.TestSet);
        if (recipe.IsClassification)
        {
            MulticlassClassificationMetrics classes = trainer.Context.MulticlassClassification.Evaluate(scored, recipe.TargetName);
            return [features.Count, classes.MicroAccuracy, classes.LogLoss];
        }
        RegressionMetrics numbers = trainer.Context.Regression.Evaluate(scored, recipe.TargetName);
        return [features.Count, numbers.RootMeanSquaredError, numbers.RSquared];
    }

    private static string Summary(List<double[]> folds, int metric)
    {
        double mean = folds.Average(fold => fold[metric]);
        double error = Math.Sqrt(folds.Sum(fold => Math.Pow(fold[metric] - mean, 2)) / (folds.Count - 1) / folds.Count);
        return mean >= 1000 ? Invariant($"{mean:F0} +/- {error:F0}") : Invariant($"{mean:G4} +/- {error:G2}");
    }
}
