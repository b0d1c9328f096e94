using Microsoft.ML;
using VarPro.ML.Input;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Evaluation;

/// <summary>The user's own function of scored rows. It sees one fold at a time, so its value is the mean over the folds.</summary>
internal static class CustomMetric
{
    // The function has no formula to take an error from, so it is called again without each of about this many parts of the rows.
    private const int Parts = 32;

    /// <param name="metric">The metric.</param>
    /// <param name="byFold">The scored rows.</param>
    /// <param name="places">By fold, the place of each of its rows among all the held-out rows.</param>
    /// <param name="folds">The folds.</param>
    public static Score Score(VarProMetric metric, Predictions[] byFold, int[][] places, Folds folds)
    {
        var influence = new float[folds.Rows.Length];
        double total = 0;
        for (int fold = 0; fold < byFold.Length; fold++)
        {
            StoredRows scored = byFold[fold].Scored!;
            total += Value(metric, scored, fold);
            RowUnits units = folds.Table.Units.Among(folds.Each[fold].HeldOut);
            foreach ((int row, double move) in Jackknife(metric.Evaluate!, scored, units, Math.Max(2, Parts / byFold.Length)))
                influence[places[fold][row]] = (float)(move / byFold.Length);
        }
        return new Score(total / byFold.Length, influence);
    }

    private static double Value(VarProMetric metric, IDataView rows, int fold)
    {
        try
        {
            return metric.Evaluate!(rows);
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            throw new VarProException(
                Invariant($"The metric {metric} failed in fold {fold + 1}: {error.GetBaseException().Message}"),
                error
            );
        }
    }

    /// <summary>Each part's influence, which its first row carries. A unit lies in one part.</summary>
    private static IEnumerable<(int, double)> Jackknife(Func<IDataView, double> evaluate, StoredRows scored, RowUnits units, int parts)
    {
        int[] rows = Indices.Upto(scored.Count);
        (int Row, double Value)[] without =
        [
            .. rows.GroupBy(row => (long)units.UnitOfRow[row] * parts / units.Count)
                .Select(part => (Row: part.First(), Value: OrNaN(evaluate, scored.Among([.. rows.Except(part)]))))
                .Where(part => double.IsFinite(part.Value)),
        ];
        double mean = without.Select(part => part.Value).DefaultIfEmpty().Average();
        return without.Select(part => (part.Row, (mean - part.Value) * Math.Sqrt(1 - 1.0 / without.Length)));
    }

    private static double OrNaN(Func<IDataView, double> evaluate, IDataView rows)
    {
        try
        {
            return evaluate(rows);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            // ML.NET's evaluators throw so when the rest of the rows lack a class. The other parts still give the error.
            return double.NaN;
        }
    }
}
