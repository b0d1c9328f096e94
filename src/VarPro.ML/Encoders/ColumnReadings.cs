using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Encoders;

/// <summary>A category, and for some outputs the score of each of its levels, by hash.</summary>
internal sealed record ScoredCategory(ColumnOrigin Origin, Dictionary<ulong, float>[] Scores);

/// <summary>How selection read the input columns, by name, so that the encoding can hand on what it saw and no more.</summary>
/// <param name="table">The table. Rows of no weight teach nothing.</param>
/// <param name="many">The categories and the free text that it holds only as numbers.</param>
/// <param name="sourceName">The column that holds an origin's values.</param>
/// <param name="target">The target.</param>
/// <param name="inside">The fit, if it selects words and levels inside a column; else null.</param>
internal sealed class ColumnReadings(
    BinnedTable table,
    ManyLevels[] many,
    Func<ColumnOrigin, string> sourceName,
    Target target,
    FitContext? inside
)
{
    // Choosing among levels takes a moment for each row, and no more rows would change it.
    private const int MostRowsForLevels = 200_000;

    /// <summary>The columns that were scored by their words.</summary>
    public string[] FreeText { get; } = FreeTextOf(many);

    /// <summary>The parts of each date.</summary>
    public ILookup<string, CalendarPart> Parts { get; } =
        table
            .Columns.Select(column => column.Origin)
            .Where(origin => origin?.Part is not null)
            .ToLookup(origin => sourceName(origin!), origin => origin!.Part!.Value);

    public static string[] FreeTextOf(ManyLevels[] many) =>
        [.. many.Where(column => column.Words is not null).Select(column => column.Name)];

    /// <summary>A column's category, or those of a vector's one-hot runs, if they have scores.</summary>
    public ScoredCategory[] Categories(string name) =>
        [
            .. LevelsIn(name)
                .Select(levels => new ScoredCategory(levels.Origin!, LevelScores.Of(levels, target.Observed, table.Weights)))
                .Where(category => category.Scores.Length > 0),
        ];

    /// <summary>Of a column of free text; null to keep every term.</summary>
    public Vocabulary? VocabularyOf(string name) =>
        inside is null ? null : Vocabulary.Of(many.First(column => column.Name == name).Words!.Texts, table, target, inside);

    /// <summary>
    /// The hashes of a category's levels that need no slot. A level that a tree could split off may matter only beside other columns.
    /// </summary>
    public HashSet<ulong> NeedlessLevels(string name)
    {
        if (inside is null || LevelsIn(name).ToArray() is not [{ NumberOfHash.Count: > LevelScores.Many } levels])
            return [];
        if (!levels.Counts().Skip(1).Any(count => count < LevelScores.Many))
            return [];
        (TermChoice choice, int[] rows) = TermChoice.Among(table, target, MostRowsForLevels, inside);
        TermRow[] ofLevel = [new([], []), .. Enumerable.Range(1, levels.NumberOfHash.Count).Select(level => new TermRow([level], [1]))];
        TermRow[] counted = Array.ConvertAll(rows, row => ofLevel[levels.LevelOfRow[row]]);
        HashSet<int> kept = [.. choice.Of(counted, new byte[ofLevel.Length], common: LevelScores.Many).Terms];
        return [.. levels.NumberOfHash.Where(level => !kept.Contains(level.Value)).Select(level => level.Key)];
    }

    private IEnumerable<ManyLevels> LevelsIn(string name)
    {
        bool IsOwn(ColumnOrigin? origin) => origin is { Part: null } && sourceName(origin) == name;
        IEnumerable<ManyLevels> few = table
            .Columns.Where(column => column.IsCategorical && IsOwn(column.Origin))
            .Select(column => ManyLevels.Of(-1, column));
        return few.Concat(many.Where(column => IsOwn(column.Origin)));
    }
}
