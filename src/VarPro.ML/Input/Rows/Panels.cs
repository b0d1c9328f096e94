using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>Recognises a panel: groups, such as shops, that each have a row at many of the same times.</summary>
internal static class Panels
{
    private const double LeastZ = 4.5;

    // The check is on so many rows, which a table sorted by group or by time still shows.
    private const int MostRows = 20_000;

    /// <summary>Whether the groups last so long that, placed by their first rows, many rows would be far from their own time.</summary>
    public static bool Outlast(RowUnits groups, RowUnits stretches)
    {
        var first = new int[groups.Count];
        Array.Fill(first, int.MaxValue);
        for (int row = 0; row < groups.UnitOfRow.Length; row++)
            first[groups.UnitOfRow[row]] = Math.Min(first[groups.UnitOfRow[row]], stretches.UnitOfRow[row]);
        return groups.UnitOfRow.Select((group, row) => stretches.UnitOfRow[row] - first[group]).Average() > stretches.Count / 20.0;
    }

    /// <summary>A warning if only the group or only the time is named, and a feature looks like the other; else null.</summary>
    public static Message? Hint(
        RowUnits? groups,
        List<double> times,
        InputColumns columns,
        VarProOptions options,
        CancellationToken cancellation
    )
    {
        if (groups is not null == times.Count > 0)
            return null;
        int[] named = (groups ?? RowUnits.Of(times)).UnitOfRow;
        named = named[..Math.Min(named.Length, MostRows)];
        if (Pairs(named.Select(key => (long)key)) == 0)
            return null;
        IEnumerable<Candidate> crossing = Candidates(columns, wantsTime: groups is not null)
            .Where(candidate =>
            {
                cancellation.ThrowIfCancellationRequested();
                return Crosses(named, candidate.KeyOfRow);
            });
        if (crossing.FirstOrDefault()?.Name is not { } name)
            return null;
        return groups is null
            ? $"'{name}' looks like the group of a panel: each of its values comes about once at each '{options.OrderColumnName}'. "
                + "A group's fixed traits can pass on memory alone. If the model must serve new groups, name it as "
                + OptionHints.RowGroup + "."
            : $"'{name}' looks like the time of a panel: each of its values comes about once for each '{options.RowGroupColumnName}'. "
                + "A series that all groups share can pass on memory alone. If it is a time, name it as " + OptionHints.Order + ".";
    }

    /// <summary>Dates for a time or categories for a group come first, then whole numbers; of those, the finest.</summary>
    private static IEnumerable<Candidate> Candidates(InputColumns columns, bool wantsTime)
    {
        static bool IsWhole(BinScale scale) => !scale.IsCategorical && Array.TrueForAll(scale.Edges, edge => edge == Math.Round(edge));
        int Likeness(BinScale scale) =>
            (wantsTime ? scale.HasDates : scale.IsCategorical) ? 2
            : scale.IsCategorical || (IsWhole(scale) && !scale.HasDates) ? 1
            : 0;
        IEnumerable<Candidate> candidates = columns
            .Own.Select(each => each.Column)
            .Where(column => column is { SparseRows: null, OccupiedBins: >= UnitFinder.FewestUnits, Origin.Part: null })
            .Select(column => new Candidate(column.Scale.Name, Likeness(column.Scale), column.OccupiedBins, row => column.Bins[row]));
        IEnumerable<Candidate> many = columns
            .ManyLevels.Where(column => column.Words is null)
            .Select(column => new Candidate(column.Name, wantsTime ? 1 : 2, column.NumberOfHash.Count, row => column.LevelOfRow[row]));
        return candidates.Concat(many)
            .Where(candidate => candidate.Likeness > 0)
            .OrderByDescending(candidate => (candidate.Likeness, candidate.Values));
    }

    /// <summary>Whether two keys coincide in far fewer pairs of rows than independent ones would.</summary>
    private static bool Crosses(int[] named, Func<int, int> other)
    {
        double all = named.Length * (named.Length - 1.0) / 2;
        double expected = Pairs(named.Select(key => (long)key)) * Pairs(named.Select((_, row) => (long)other(row))) / all;
        return Pairs(named.Select((key, row) => (long)key << 32 | (uint)other(row))) < expected - LeastZ * Math.Sqrt(expected);
    }

    private static double Pairs(IEnumerable<long> keys) => keys.GroupBy(key => key).Sum(same => same.Count() * (same.Count() - 1.0) / 2);

    private sealed record Candidate(string Name, int Likeness, int Values, Func<int, int> KeyOfRow);
}
