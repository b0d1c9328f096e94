using VarPro.ML.Data;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using VarPro.ML.Trees;

namespace VarPro.ML.Validation;

/// <summary>Repeated cross-validation folds. A large table is represented by a sample of its rows.</summary>
/// <param name="Splits">Repeat after repeat, each fold's split.</param>
/// <param name="Rows">The rows that take part, ascending.</param>
/// <param name="HeldOutPlaces">By fold, where its held-out rows are among those.</param>
internal sealed record Folds(RowSplits Splits, int[] Rows, int[][] HeldOutPlaces)
{
    public const int InRepeat = 4;

    private const int MostRows = 12_000;
    private const int MostValues = 500_000;
    private const int MostRepeats = 4;
    private const int RowsForOneRepeat = 1800;

    /// <summary>The rows' weights, raised where the sample took less of a class.</summary>
    public required float[] Weights { get; init; }

    public int Repeats => Splits.Count / InRepeat;

    public static Folds For(Target target, WorkerPool workers, int mostRepeats = MostRepeats)
    {
        BinnedTable table = workers.Table;
        int[] strata = Strata(target, table.Rows);
        var counts = new int[target.Outputs + 1];
        Array.ForEach(strata, stratum => counts[stratum]++);
        int[] rows = Sample(strata, counts, Math.Clamp(MostValues / target.Outputs, MostRows / 4, MostRows), workers.Context);

        // A curve that rests on few rows, or on few events, needs repeats to settle.
        int telling =
            target.Task == VarProTask.Regression
                ? table.Rows
                : Math.Min(table.Rows, 4 * (target.Survival is null ? table.Rows - counts.Max() : counts[1]));
        int repeats = Math.Clamp(Math.Min(RowsForOneRepeat / Math.Max(1, telling), 2 * MostRows / rows.Length), 1, mostRepeats);
        RowSplits splits = RowSplits.Folds(table.Units, InRepeat, repeats, workers.Context);
        var sampled = new int[counts.Length];
        Array.ForEach(rows, row => sampled[strata[row]]++);
        int[] places = Indices.Upto(rows.Length);
        return new Folds(
            splits,
            rows,
            [.. Enumerable.Range(0, splits.Count).Select(fold => Array.FindAll(places, place => splits.IsHeldOut(fold, rows[place])))]
        )
        {
            Weights = Array.ConvertAll(rows, row => table.Weights[row] * counts[strata[row]] / sampled[strata[row]]),
        };
    }

    public int[] Side(int fold, bool heldOut) => Array.FindAll(Rows, row => Splits.IsHeldOut(fold, row) == heldOut);

    /// <summary>Each row's class, or 1 for an event; 0 for the rest.</summary>
    private static int[] Strata(Target target, int rows)
    {
        var strata = new int[rows];
        for (int output = 0; output < target.Outputs && target.Task != VarProTask.Regression; output++)
        {
            for (int row = 0; row < rows; row++)
            {
                if (target.Survival?.IsEvent[row] ?? target.Observed[output][row] > 0)
                    strata[row] = target.Survival is null ? output + 1 : 1;
            }
        }
        return strata;
    }

    /// <summary>A quarter of the room is shared equally among the strata, as a fair sample could miss a rare class altogether.</summary>
    private static int[] Sample(int[] strata, int[] counts, int room, FitContext context)
    {
        int[] rows = Indices.Upto(strata.Length);
        if (rows.Length <= room)
            return rows;
        int present = counts.Count(count => count > 0);
        double[] chances = Array.ConvertAll(counts, count => room * (0.75 / rows.Length + 0.25 / present / Math.Max(1, count)));
        Rng random = context.Random(RandomStream.FoldRows);
        return Array.FindAll(rows, row => random.NextDouble() < chances[strata[row]]);
    }
}
