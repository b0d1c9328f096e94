using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>The table as a fold sees it, the rows that it learns from, those that it holds out, and its generator.</summary>
internal sealed record Fold(BinnedTable Table, int[] Growing, int[] HeldOut, Rng Random);

/// <summary>
/// Cross-validation folds, which keep the table's units whole. If the table ends with the user's validation rows, every fold holds out
/// those and no others.
/// </summary>
/// <param name="Table">The table.</param>
/// <param name="Target">Its target.</param>
/// <param name="Splits">Repeat after repeat, each fold's split of all the rows.</param>
/// <param name="Each">Each fold's part of the rows that are used.</param>
internal sealed record Folds(BinnedTable Table, Target Target, RowSplits Splits, Fold[] Each)
{
    public const int Parts = 4;

    private const int MostRows = 8000;
    private const int MostValues = 500_000;
    private const int MostRepeats = 4;
    private const int RowsForOneRepeat = 1800;

    /// <summary>The rows that are held out, ascending.</summary>
    public required int[] Rows { get; init; }

    /// <summary>Their weights, raised where a sample took less of a class.</summary>
    public required float[] Weights { get; init; }

    /// <summary>The rows that the folds learn from, ascending.</summary>
    public required int[] Training { get; init; }

    /// <summary>How many folds hold each of <see cref="Rows"/> out once.</summary>
    public required int InRepeat { get; init; }

    public int Repeats => Each.Length / InRepeat;

    public bool HasValidationRows => Rows[0] > Training[^1];

    /// <summary>The folds of our own quick learners. They sample a large table, and repeat on a small one.</summary>
    public static Folds For(BinnedTable table, Target target, FitContext context, int mostRepeats = MostRepeats) =>
        Of(table, target, Math.Clamp(MostValues / target.Outputs, MostRows / 4, MostRows), mostRepeats, context);

    /// <summary>The first repeat of the same folds, with all their rows.</summary>
    public static Folds Whole(BinnedTable table, Target target, FitContext context) =>
        Of(table, target, table.Rows, mostRepeats: 1, context);

    /// <summary>
    /// For a trainer that is slow to fit, no more of the folds than hold out so many rows, and a tenth as many of the rarest class. Times
    /// and groups differ by more than their rows do, so they get all the parts. Validation rows need one fit, on all the training rows.
    /// </summary>
    public Folds HoldingOut(int rows)
    {
        if (HasValidationRows)
            return With([Each[0] with { Growing = Training }]);
        double rarest = Target.Task == VarProTask.Classification ? Target.Plain.Min(output => Math.Min(output.Mean, 1 - output.Mean)) : 1;
        double wanted = Math.Max(rows, rows / (10 * rarest)) / Math.Max(1, Each[0].HeldOut.Length);
        return With(Each[..(Table.Units.AreSingleRows ? (int)Math.Min(Math.Ceiling(wanted), Parts) : Parts)]);
    }

    /// <summary>Other folds of the same table, which hold out no row twice.</summary>
    public Folds With(Fold[] each)
    {
        int[] heldOut = [.. each.SelectMany(fold => fold.HeldOut).Order()];
        return this with
        {
            Each = each,
            Rows = heldOut,
            Weights = Array.ConvertAll(heldOut, row => Table.Weights[row]),
            Training = [.. each.SelectMany(fold => fold.Growing).Distinct().Order()],
            InRepeat = each.Length,
        };
    }

    /// <summary>The same folds on a table of only the rows that they use, so that no work or memory goes on the others.</summary>
    public Folds Compact()
    {
        int[] used = HasValidationRows ? [.. Training, .. Rows] : Rows;
        if (used.Length == Table.Rows)
            return this;
        int[] placeOfRow = Indices.PlacesOf(used, Table.Rows);
        int[] Places(int[] rows) => Array.ConvertAll(rows, row => placeOfRow[row]);
        BinnedTable table = Table.Among(used);
        BinnedColumn Compacted(BinnedColumn column, int index) =>
            column == Table.Columns[index] ? table.Columns[index] : column.Among(used, placeOfRow);
        BinnedTable SeenBy(Fold fold) => fold.Table == Table ? table : table.WithColumns([.. fold.Table.Columns.Select(Compacted)]);
        Fold[] each = Array.ConvertAll(Each, fold => new Fold(SeenBy(fold), Places(fold.Growing), Places(fold.HeldOut), fold.Random));
        return new Folds(table, Target.Among(used, table.Weights), Splits.Among(used), each)
        {
            Rows = Places(Rows),
            Weights = Weights,
            Training = Places(Training),
            InRepeat = InRepeat,
        };
    }

    /// <summary>The table with each of the rows as the first fold that held it out saw it.</summary>
    public BinnedTable AsHeldOut()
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
        return Each[0].Table == Table ? Table : Table.WithColumns([.. Table.Columns.Select(Stitched)]);
    }

    private static Folds Of(BinnedTable table, Target target, int room, int mostRepeats, FitContext context)
    {
        int training = table.Units.TrainingRows;
        var sample = RowSample.Of(table, target, room, ..training, context);

        // A figure that rests on few rows, or on few events, needs repeats to settle. A very tall or very wide table cannot afford them.
        int telling = target.Task == VarProTask.Regression ? table.Rows : Math.Min(table.Rows, 4 * sample.Rare);
        int affordable = 2 * MostRows / Math.Max(sample.Rows.Length, table.OwnColumns / 5);
        RowUnits units = table.Units.OfTraining ?? table.Units;
        int repeats = Math.Min(RowsForOneRepeat / Math.Max(1, telling), affordable);
        RowSplits splits = RowSplits.Folds(units, Parts, Math.Clamp(repeats, 1, units.Stretches is null ? mostRepeats : 1), context);

        bool hasValidationRows = training < table.Rows;
        splits = hasValidationRows ? splits.AlsoHoldingOut(table.Rows - training) : splits;
        RowSample scored = hasValidationRows ? RowSample.Of(table, target, room, training.., context) : sample;
        Fold FoldOf(int fold) =>
            new(
                table.SeenBy(splits, fold, context.Cancellation),
                Array.FindAll(sample.Rows, row => splits.IsGrowing(fold, row)),
                Array.FindAll(scored.Rows, row => splits.IsHeldOut(fold, row)),
                context.Random(RandomStream.Elimination, fold)
            );
        return new Folds(table, target, splits, Array.ConvertAll(Indices.Upto(splits.Count), FoldOf))
        {
            Rows = scored.Rows,
            Weights = scored.Weights,
            Training = sample.Rows,
            InRepeat = hasValidationRows ? 1 : splits.PerRing,
        };
    }
}
