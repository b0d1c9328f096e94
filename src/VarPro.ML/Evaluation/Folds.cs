using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Evaluation;

/// <summary>The table as a fold sees it, the rows that it learns from, those that judge it, and its generator.</summary>
internal sealed record Fold(BinnedTable Table, int[] Growing, int[] HeldOut, Rng Random);

/// <summary>
/// Repeated cross-validation folds. A large table is represented by a sample of its rows. If the user gave validation rows, those
/// judge every fold.
/// </summary>
/// <param name="Splits">Repeat after repeat, each fold's split.</param>
/// <param name="Rows">The rows that are scored, ascending.</param>
/// <param name="Each">Each fold's part of those.</param>
internal sealed record Folds(RowSplits Splits, int[] Rows, Fold[] Each)
{
    public const int Parts = 4;

    private const int MostRows = 8000;
    private const int MostValues = 500_000;
    private const int MostRepeats = 4;
    private const int RowsForOneRepeat = 1800;

    /// <summary>The rows' weights, raised where the sample took less of a class.</summary>
    public required float[] Weights { get; init; }

    /// <summary>The rows that the folds learn from: the same, unless those are the user's validation rows.</summary>
    public int[] Training { get; private init; } = Rows;

    /// <summary>How many folds hold every row out once.</summary>
    public int InRepeat => Training == Rows ? Splits.PerRing : 1;

    public int Repeats => Splits.Count / InRepeat;

    public static Folds For(Target target, WorkerPool workers, int mostRepeats = MostRepeats)
    {
        BinnedTable table = workers.Table;
        int room = Math.Clamp(MostValues / target.Outputs, MostRows / 4, MostRows);
        int training = table.Units.TrainingRows;
        (int[] rows, float[] weights, int rare) = Sample(target, workers, room, 0, training);

        // A curve that rests on few rows, or on few events, needs repeats to settle. A very tall or very wide table cannot afford them.
        int telling = target.Task == VarProTask.Regression ? table.Rows : Math.Min(table.Rows, 4 * rare);
        int affordable = 2 * MostRows / Math.Max(rows.Length, table.OwnColumns / 5);
        RowUnits units = table.Units.OfTraining ?? table.Units;
        int repeats = Math.Clamp(
            Math.Min(RowsForOneRepeat / Math.Max(1, telling), affordable),
            1,
            units.Stretches is null ? mostRepeats : 1
        );
        RowSplits splits = RowSplits.Folds(units, Parts, repeats, workers.Context);
        int[] scored = rows;
        if (training < table.Rows)
        {
            splits = splits.AlsoHoldingOut(table.Rows - training);
            (scored, weights, _) = Sample(target, workers, room, training, table.Rows);
        }
        Fold FoldOf(int fold) =>
            new(
                table.SeenBy(splits, fold, workers.Context.Cancellation),
                Array.FindAll(rows, row => splits.IsGrowing(fold, row)),
                Array.FindAll(scored, row => splits.IsHeldOut(fold, row)),
                workers.Context.Random(RandomStream.Elimination, fold)
            );
        return new Folds(splits, scored, Array.ConvertAll(Indices.Upto(splits.Count), FoldOf)) { Weights = weights, Training = rows };
    }

    /// <summary>About so many of a range of rows, their fair weights, and how many in it are events or outside the largest class.</summary>
    public static (int[] Rows, float[] Weights, int Rare) Sample(Target target, WorkerPool workers, int room, int first, int end)
    {
        short[] strata = StrataOf(target, end);
        int total = end - first;
        var counts = new int[target.Outputs + 1];
        for (int row = first; row < end; row++)
            counts[strata[row]]++;
        int present = counts.Count(count => count > 0);
        double ChanceOf(int count) => Strata.Quota(room, count / (double)total, present) / Math.Max(1, count);
        double[] chances = Array.ConvertAll(counts, count => total <= room ? 1 : ChanceOf(count));
        Rng random = workers.Context.Random(RandomStream.FoldRows);
        int[] rows = [.. Enumerable.Range(first, total).Where(row => random.NextDouble() < chances[strata[row]])];
        var sampled = new int[counts.Length];
        Array.ForEach(rows, row => sampled[strata[row]]++);
        float[] weights = Array.ConvertAll(rows, row => workers.Table.Weights[row] * counts[strata[row]] / sampled[strata[row]]);
        return (rows, weights, target.Survival is null ? total - counts.Max() : counts[1]);
    }

    /// <summary>The table with each of the rows as the first fold that held it out saw it.</summary>
    public BinnedTable AsHeldOut(BinnedTable table)
    {
        BinnedColumn Stitched(BinnedColumn column, int index)
        {
            if (Each[0].Table.Columns[index] == column)
                return column;
            byte[] bins = [.. column.Bins];
            foreach (Fold fold in Each[..InRepeat])
                Array.ForEach(fold.HeldOut, row => bins[row] = fold.Table.Columns[index].Bins[row]);
            return BinnedColumn.Dense(column.Scale, bins);
        }
        return table.Encoder is null ? table : table.WithColumns([.. table.Columns.Select(Stitched)]);
    }

    /// <summary>Each row's class, or 1 for an event; 0 for the rest.</summary>
    private static short[] StrataOf(Target target, int rows)
    {
        var strata = new short[rows];
        for (int output = 0; output < target.Outputs && target.Task != VarProTask.Regression; output++)
        {
            for (int row = 0; row < rows; row++)
            {
                if (target.Survival?.IsEvent[row] ?? target.Observed[output][row] > 0)
                    strata[row] = (short)(target.Survival is null ? output + 1 : 1);
            }
        }
        return strata;
    }
}
