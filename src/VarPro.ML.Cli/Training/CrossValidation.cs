using System.Text;
using Microsoft.ML;
using VarPro.ML.Cli.Tables;
using VarPro.ML.Data;
using VarPro.ML.Running;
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

    public static string Compare(ModelTrainer trainer, Fitted whole, int seed, Action<double> advance)
    {
        VarProResult result = whole.Result;
        if (result.Rows < FewestRows)
        {
            throw new VarProException(
                Invariant($"Only {result.Rows} rows have a value for '{result.LabelColumnName}'. ")
                    + Invariant($"Training with cross-validation needs at least {FewestRows}.")
            );
        }

        Fitted everything = whole with { Result = result.WithCutoff(VarProCutoff.Top(int.MaxValue)) };
        RowUnits units = whole.Rows.Units;
        var splits = RowSplits.Folds(units, Folds, repeats: 1, new FitContext(seed, threads: 1));
        List<(string Name, double Value)[]> all = [];
        List<(string Name, double Value)[]> selected = [];
        for (int fold = 0; fold < Folds; fold++)
        {
            advance(fold / (double)Folds);
            TableView train = Side(fold, heldOut: false);
            all.Add(Evaluate(everything, train, Side(fold, heldOut: true)));
            selected.Add(Evaluate(trainer.Selector().Run(train), train, Side(fold, heldOut: true)));
        }

        string kind = units.IsOrdered ? " of consecutive rows" : "";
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

        TableView Side(int fold, bool heldOut) =>
            trainer.Rows([.. whole.Rows.Positions.Where((_, row) => splits.IsHeldOut(fold, row) == heldOut)]);

        (string, double)[] Evaluate(Fitted selection, TableView train, TableView test)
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
