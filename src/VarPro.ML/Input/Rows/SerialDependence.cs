using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>Rows that resemble their neighbours, in a way that could pass noise off as signal.</summary>
/// <param name="Memory">The distance at which that likeness has faded.</param>
/// <param name="IsSorted">Whether a sort made it, so that the order says nothing about time.</param>
/// <param name="IsSuspect">By variable, whether it could gain by it.</param>
internal sealed record Drift(int Memory, bool IsSorted, bool[] IsSuspect);

/// <summary>
/// Noise passes for signal when a feature and the target both resemble their neighbours. Sorting makes them do so too, but harmlessly: a
/// sort by the target leaves the features no likeness of their own, and a sort by features leaves the target none.
/// </summary>
internal sealed class SerialDependence(int[] order, InputColumns columns, double[] room, CancellationToken cancellation)
{
    /// <summary>Null if the rows, taken in this order, are as good as independent.</summary>
    public static Drift? Find(int[] order, InputColumns columns, Target target, FitContext context)
    {
        using VectorPool.Loan loan = context.Vectors.Borrow(order.Length);
        var search = new SerialDependence(order, columns, loan.Doubles(), context.Cancellation);
        float[]? output = Array.Find(target.Observed, values => Likeness.Window(search.InOrder(values)) > 0);
        return output is null ? null : search.Explain(output, Trace.OfLabel(target, output));
    }

    private Drift? Explain(float[] output, Trace[] label)
    {
        // A rare word in two neighbouring rows is no sign, and there are too many to look at each.
        Trace[] measured =
        [
            .. columns.Own.Where(entry => entry.Column.Bins.Length >= order.Length / 50).Select(entry =>
                Trace.Of(entry.Variable, entry.Column)
            ),
            .. columns.ManyLevels.Where(column => column.Words is null).Select(Trace.Of),
        ];
        Trace[] alike = Array.FindAll(measured, trace => Likeness.OfNeighbours(Series(trace)));
        var sorted = new SortKeys(order, [.. label, .. alike], cancellation);
        bool isByLabel = sorted.Keys.Exists(key => key.IsLabel);
        Trace[]? causes = isByLabel ? [.. sorted.Keys] : Explaining(output, [.. sorted.Keys], alike);

        int CellOf(int row) => label.Aggregate(0, (cell, trace) => 2 * cell + trace.LevelOf(row));
        int[] given = isByLabel ? sorted.RunOfPlace : Array.ConvertAll(order, CellOf);
        bool Drifts(Trace trace) => (causes is null || isByLabel) && Likeness.OfNeighbours(Likeness.LessMeans(Series(trace), given));
        bool IsTrait(Trace trace) => causes?.Any(key => !key.IsLabel && (key.HasManyLevels || Fixes(key, trace))) == true;
        if (!alike.Except(causes ?? []).Any(trace => Drifts(trace) || IsTrait(trace)))
            return null;

        // A column that is new in every row gains nothing from its neighbours.
        Trace[] clear = [.. measured.Except(alike).Where(trace => Likeness.Window(Series(trace)) == 0), .. causes ?? []];
        int memory = Likeness.Memory(causes is null ? Given(output, sorted.Keys) : InOrder(output));
        return new Drift(memory, IsSorted: causes is not null, Suspects(clear));
    }

    /// <summary>What leaves the output no likeness: the sort keys, or else one category that comes in runs; null if nothing.</summary>
    private Trace[]? Explaining(float[] output, Trace[] keys, Trace[] alike) =>
        alike
            .Where(trace => trace is { IsCategory: true, HasManyLevels: false })
            .Select(category => new[] { category })
            .Prepend(keys)
            .FirstOrDefault(causes => Likeness.Window(Given(output, causes)) == 0);

    /// <summary>Whether a key's level settles another column, as a patient's id does their height.</summary>
    private bool Fixes(Trace key, Trace other) =>
        Array.TrueForAll(Likeness.LessMeans(Series(other), Array.ConvertAll(order, key.LevelOf)), rest => rest == 0);

    private bool[] Suspects(Trace[] clear)
    {
        var doubtful = new int[columns.SetAside.Length];
        Array.ForEach(columns.Own, entry => doubtful[entry.Variable]++);
        Array.ForEach(columns.ManyLevels, column => doubtful[column.Variable]++);
        foreach (Trace trace in clear.Where(trace => !trace.IsLabel))
            doubtful[trace.Variable]--;
        return Array.ConvertAll(doubtful, count => count > 0);
    }

    private double[] Given(float[] output, IEnumerable<Trace> keys) =>
        keys.Aggregate(InOrder(output), (rest, key) => Likeness.LessMeans(rest, Array.ConvertAll(order, key.LevelOf)));

    private double[] Series(Trace trace)
    {
        cancellation.ThrowIfCancellationRequested();
        return trace.Series(order, room);
    }

    private double[] InOrder(float[] values)
    {
        cancellation.ThrowIfCancellationRequested();
        for (int place = 0; place < order.Length; place++)
            room[place] = values[order[place]];
        return room;
    }
}
