using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>A feature's column, or the label, as it runs down the rows.</summary>
/// <param name="Variable">Negative for the label.</param>
/// <param name="IsCategory">Whether its levels have no order.</param>
/// <param name="LevelOf">A row's category or bin.</param>
internal sealed record Trace(int Variable, bool IsCategory, Converter<int, int> LevelOf)
{
    public bool IsLabel => Variable < 0;

    /// <summary>Whether models hold it only as a score, and not level by level.</summary>
    public bool HasManyLevels { get; private init; }

    /// <summary>A row's number as finely as it is known; NaN if it is missing, as a sort may put that anywhere.</summary>
    public Converter<int, double> ValueOf { get; private init; } =
        row => LevelOf(row) is var bin && bin == BinnedColumn.MissingBin ? double.NaN : bin;

    public static Trace Of(int variable, BinnedColumn column) => new(variable, column.IsCategorical, row => column.BinAt(row));

    public static Trace Of(ManyLevels column) => new(column.Variable, true, row => column.LevelOfRow[row]) { HasManyLevels = true };

    /// <summary>The class, one output, or the time and whether it ends in an event.</summary>
    public static Trace[] OfLabel(Target target, float[] output)
    {
        if (target.Task == VarProTask.Classification)
            return [new(-1, true, row => 1 + Array.FindIndex(target.Observed, indicator => indicator[row] > 0))];
        double[] values = target.Survival?.Time ?? Array.ConvertAll(output, value => (double)value);
        var scale = BinScale.Quantiles("", [.. values], isWholeColumn: true);
        Trace number = new(-1, false, row => scale.BinOf(values[row])) { ValueOf = row => values[row] };
        return target.Survival is { } times ? [number, new(-1, true, row => times.IsEvent[row] ? 1 : 0)] : [number];
    }

    /// <summary>Writes a number for each row in turn: its bin, or an arbitrary one for its category.</summary>
    public double[] Series(int[] order, double[] room)
    {
        for (int place = 0; place < order.Length; place++)
            room[place] = IsCategory ? Hashing.Mix((ulong)LevelOf(order[place]) + 1) >> 48 : LevelOf(order[place]);
        return room;
    }
}
