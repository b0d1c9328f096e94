using VarPro.ML.Data;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using static System.FormattableString;

namespace VarPro.ML.Dependence;

/// <summary>Decides which rows stay on one side of every split, and says so if it was not told.</summary>
internal static class UnitFinder
{
    public const int FewestUnits = 5;

    // A variance that is taken over fewer blocks is too unsure, and with more the blocks are shorter than they need be.
    private const int FewestBlocks = 20;
    private const int MostBlocks = 200;

    private const int LagsInBlock = 3;
    private const string WayOut = "If the rows are independent, set DetectDependentRows to false.";

    public static RowUnits Find(RowKeys keys, InputColumns columns, Target target, VarProOptions options, FitContext context)
    {
        int rows = columns.Weights.Length;
        RowUnits? groups = Given(keys.Groups, "row group");
        RowUnits? given = groups ?? Given(keys.Queries, "query");
        bool detects = given is null && options.DetectDependentRows;
        RowUnits? repeats = detects ? RepeatedRows.Find(columns, context) : null;
        if (repeats is not null)
        {
            context.Warnings.Add(
                Invariant($"{rows - repeats.Count} of {rows} rows repeat the features of another, more than chance explains. ")
                    + $"Repeats were kept on one side of every split. {WayOut}"
            );
        }
        if (options.DetectDependentRows && Panels.Hint(groups, keys.Order, columns, options, context.Cancellation) is { } hint)
            context.Warnings.Add(hint);

        RowUnits units = given ?? repeats ?? RowUnits.SingleRows(rows);
        if (keys.Order.Count > 0)
        {
            return InGivenOrder(
                units,
                mayCross: groups is not null,
                new Timeline(keys.Order, options.OrderColumnName!),
                columns,
                target,
                context
            );
        }

        int[] firstRows = units.AreSingleRows ? units.Rows : Array.ConvertAll(units.Start[..^1], start => units.Rows[start]);
        if (!detects || SerialDependence.Measure(firstRows, columns, target, context) is not { } memory)
            return units;

        // Blocks that outlast the memory can be dealt at random. Shorter ones would be guessed from their neighbours.
        int blocks = BlocksFor(units.Count, memory);
        context.Warnings.Add(
            Invariant(
                $"{ResultWords.Note}Neighbouring rows resemble each other, so the skill was measured on {blocks} blocks of about {rows / blocks}. "
            ) + "Nothing needs doing. If a column gives their time, you can name it as OrderColumnName."
        );
        return units.Merged(
            unit => (int)((long)unit * blocks / units.Count),
            isOrdered: !memory.IsSortedByTarget && (long)blocks * LagsInBlock * memory.Lag > units.Count
        );
    }

    private static RowUnits? Given(List<string?> keys, string role) =>
        keys.Count == 0 ? null
        : RowUnits.Of(keys) is var units && units.Count >= FewestUnits ? units
        : throw new VarProException(
            Invariant(
                $"The {role} column has only {units.Count} distinct values, and splitting needs {FewestUnits}. Use a finer id, or none."
            )
        );

    private static int BlocksFor(int units, Memory? memory) =>
        Math.Min(units, memory is null ? MostBlocks : Math.Max(units / (LagsInBlock * memory.Lag), FewestBlocks));

    /// <summary>Groups that last through much of the time are a panel. Any other unit takes its place from its earliest row.</summary>
    private static RowUnits InGivenOrder(
        RowUnits units,
        bool mayCross,
        Timeline time,
        InputColumns columns,
        Target target,
        FitContext context
    )
    {
        if (time.Missing > 0)
        {
            context.Warnings.Add(
                Invariant($"{time.Missing} of {time.Rows.Length} rows have no value for the order '{time.Name}', and were put first.")
            );
        }

        if (
            mayCross
            && time.Stretches(RowUnits.SingleRows(time.Rows.Length), FewestBlocks) is var stretches
            && Panels.Outlast(units, stretches)
        )
        {
            return units.CrossedWith(time.Enough(stretches, FewestUnits));
        }

        Memory? memory = SerialDependence.Measure(time.FirstRows(units), columns, target, context);
        return time.Enough(time.Stretches(units, BlocksFor(units.Count, memory)), FewestUnits);
    }
}
