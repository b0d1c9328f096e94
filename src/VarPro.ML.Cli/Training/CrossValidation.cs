using System.Text;
using Microsoft.ML;
using VarPro.ML.Cli.Tables;
using VarPro.ML.Selection;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>
/// Compares FastTree with and without selection. Each fold selects from its own training rows, so the test rows stay unseen.
/// Rows that the selection kept on one side of its splits stay on one side of these.
/// </summary>
internal static class CrossValidation
{
    private const int Folds = 5;
    private const int FewestRows = 30;

    public static string Compare(ModelTrainer trainer, SelectionRun whole, int seed, Action<double> advance)
    {
        VarProResult result = whole.Result;
        if (result.Rows < FewestRows)
        {
            throw new VarProException(
                Invariant($"Only {result.Rows} rows have a value for '{result.LabelColumnName}'. ")
                    + Invariant($"Training with cross-validation needs at least {FewestRows}.")
            );
        }

        SelectionRun everything = whole with { Result = result.WithCutoff(VarProCutoff.Top(int.MaxValue)) };
        List<(string Name, double Value)[]> all = [];
        List<(string Name, double Value)[]> selected = [];
        foreach ((long[] trainRows, long[] testRows) in whole.Rows.Folds(Folds, seed))
        {
            advance(all.Count / (double)Folds);
            (TableView train, TableView test) = (trainer.Rows([.. trainRows]), trainer.Rows([.. testRows]));
            all.Add(Evaluate(everything, train, test));
            selected.Add(Evaluate(trainer.Selector().Run(train), train, test));
        }

        string kind = whole.Rows.Units.IsOrdered ? " of consecutive rows" : "";
        var table = new StringBuilder(Invariant($"FastTree over {Folds} folds{kind}, selecting inside each (mean +/- standard error):"));
        table.AppendLine().AppendLine().AppendLine(Line("", "Columns", all[0].Skip(1).Select(metric => metric.Name)));
        foreach (
            (string name, List<(string Name, double Value)[]> folds) in new[] { ("Without selection", all), ("With selection", selected) }
        )
        {
            table.AppendLine(
                Line(
                    name,
                    Invariant($"{folds.Average(fold => fold[0].Value):0.#}"),
                    Enumerable.Range(1, folds[0].Length - 1).Select(metric => Summary(folds.Select(fold => fold[metric].Value)))
                )
            );
        }
        return table.ToString();

        (string, double)[] Evaluate(SelectionRun selection, TableView train, TableView test)
        {
            (ITransformer model, ModelRecipe recipe) = trainer.Train(selection, train);
            return [("Columns", recipe.FeatureNames.Length), .. FoldMetrics.Of(trainer, model, test.With(recipe.Inputs), result)];
        }
    }

    private static string Line(string name, string columns, IEnumerable<string> metrics) =>
        $"{name,-18}{columns,8}{string.Concat(metrics.Select(metric => $" {metric,21}"))}";

    private static string Summary(IEnumerable<double> ofFolds)
    {
        double[] values = [.. ofFolds.Where(double.IsFinite)];
        if (values.Length < 2)
            return "too few rows";
        double mean = values.Average();
        double error = Math.Sqrt(values.Sum(value => Math.Pow(value - mean, 2)) / (values.Length - 1) / values.Length);
        return mean >= 1000 ? Invariant($"{mean:F0} +/- {error:F0}") : Invariant($"{mean:G4} +/- {error:G2}");
    }
}
