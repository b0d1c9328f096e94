using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>Rows that seem to belong together, though the user did not say so.</summary>
/// <param name="Units">Those rows.</param>
/// <param name="IsSuspect">By variable, whether it could pass for a cause if they were split.</param>
/// <param name="Repeats">How many rows repeat the features of another.</param>
internal sealed record RowGuess(RowUnits Units, bool[] IsSuspect, int Repeats);

/// <summary>Decides which rows stay on one side of every split. What the user has said is believed.</summary>
internal static class UnitFinder
{
    public const int FewestUnits = 5;

    // A variance that is taken over fewer blocks is too unsure, and with more the blocks are shorter than they need be.
    private const int FewestBlocks = 20;
    private const int MostBlocks = 200;

    private const int LagsInBlock = 3;

    /// <summary>The units that the user named, or else single rows and any guess at others.</summary>
    public static (RowUnits Units, RowGuess? Guess) Find(
        RowKeys keys,
        InputColumns columns,
        Target target,
        VarProOptions options,
        FitContext context
    )
    {
        RowUnits? groups = Given(keys.Groups, "row group");
        RowUnits? given = groups ?? Given(keys.Queries, "query");
        if (options.DetectDependentRows && Panels.Hint(groups, keys.Order, columns, options, context.Cancellation) is { } hint)
            context.Warnings.Add(hint);

        RowUnits units = given ?? RowUnits.SingleRows(columns.Weights.Length);
        if (keys.Order.Count == 0)
            return (units, given is null && options.DetectDependentRows ? Guess(units, columns, target, context) : null);
        var time = new Timeline(keys.Order, options.OrderColumnName!);
        return (InGivenOrder(units, mayCross: groups is not null, time, columns, target, context), null);
    }

    /// <summary>The units of the user's validation rows. They are never split, and serve only standard errors.</summary>
    public static RowUnits OfValidation(RowKeys keys, int rows)
    {
        RowUnits groups = RowUnits.Of(keys.Groups.Count > 0 ? keys.Groups : keys.Queries);
        if (groups.Count >= FewestUnits)
            return groups;
        RowUnits single = RowUnits.SingleRows(rows);
        return keys.Order.Count > 0 && new Timeline(keys.Order, "").Stretches(single, MostBlocks) is { Count: >= FewestBlocks } stretches
            ? stretches
            : single;
    }

    private static RowGuess? Guess(RowUnits rows, InputColumns columns, Target target, FitContext context)
    {
        RowUnits? repeats = RepeatedRows.Find(columns, context);
        RowUnits units = repeats ?? rows;
        int[] firstRows = repeats is null ? rows.Rows : Array.ConvertAll(repeats.Start[..^1], start => repeats.Rows[start]);
        Drift? drift = SerialDependence.Find(firstRows, columns, target, context);
        if (drift is not null)
        {
            // Blocks that outlast the memory can be dealt at random. Shorter ones would be guessed from their neighbours.
            (int count, int blocks) = (units.Count, BlocksFor(units.Count, drift));
            bool isOrdered = !drift.IsSorted && (long)blocks * LagsInBlock * drift.Memory > count;
            units = units.Merged(unit => (int)((long)unit * blocks / count), isOrdered);
        }
        return repeats is not null ? new RowGuess(units, Array.ConvertAll(columns.SetAside, _ => true), rows.Count - repeats.Count)
            : drift is not null ? new RowGuess(units, drift.IsSuspect, Repeats: 0)
            : null;
    }

    private static RowUnits? Given(List<string?> keys, string role) =>
        keys.Count == 0 ? null
        : RowUnits.Of(keys) is var units && units.Count >= FewestUnits ? units
        : throw new VarProException(
            Invariant(
                $"The {role} column has only {units.Count} distinct values, and splitting needs {FewestUnits}. Use a finer id, or none."
            )
        );

    private static int BlocksFor(int units, Drift? drift) =>
        Math.Min(units, drift is null ? MostBlocks : Math.Max(units / (LagsInBlock * drift.Memory), FewestBlocks));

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

        Drift? drift = SerialDependence.Find(time.FirstRows(units), columns, target, context);
        return time.Enough(time.Stretches(units, BlocksFor(units.Count, drift)), FewestUnits);
    }
}
