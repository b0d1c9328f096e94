using VarPro.ML.Data;
using VarPro.ML.Running;

namespace VarPro.ML.Featurizing;

/// <summary>How selection read the input columns, by name, so that the encoding can hand on all that it saw.</summary>
/// <param name="FreeText">The columns that were scored by their words.</param>
/// <param name="Parts">The parts of each date.</param>
/// <param name="Categories">Gives a column's category, or those of a vector's one-hot runs, if they have scores.</param>
internal sealed record ColumnReadings(string[] FreeText, ILookup<string, CalendarPart> Parts, Func<string, ScoredCategory[]> Categories)
{
    public static ColumnReadings Of(BinnedTable table, ManyLevels[] many, Func<ColumnOrigin, string> sourceName, float[][] outputs)
    {
        ILookup<string, CalendarPart> parts = table
            .Columns.Select(column => column.Origin)
            .Where(origin => origin?.Part is not null)
            .ToLookup(origin => sourceName(origin!), origin => origin!.Part!.Value);
        ScoredCategory[] CategoriesIn(string name)
        {
            bool IsOwn(ColumnOrigin? origin) => origin is { Part: null } && sourceName(origin) == name;
            IEnumerable<ManyLevels> few = table.Columns.Where(column => column.IsCategorical && IsOwn(column.Origin)).Select(Unbinned);
            return
            [
                .. few.Concat(many.Where(column => IsOwn(column.Origin)))
                    .Select(levels => new ScoredCategory(levels.Origin!, LevelScores.Of(levels, outputs, table.Weights)))
                    .Where(category => category.Scores.Length > 0),
            ];
        }
        return new(FreeTextOf(many), parts, CategoriesIn);
    }

    public static string[] FreeTextOf(ManyLevels[] many) => [.. many.Where(own => own.Words is not null).Select(own => own.Name)];

    private static ManyLevels Unbinned(BinnedColumn few)
    {
        string[] levels = few.Scale.Levels!;
        Dictionary<ulong, int> numberOfHash = Indices.Upto(levels.Length).ToDictionary(at => Hashing.Of(levels[at]), at => at + 1);
        return new(Variable: -1, few.Scale.Name, Array.ConvertAll(few.Bins, bin => (int)bin), numberOfHash) { Origin = few.Origin };
    }
}

/// <summary>A category, and for some outputs the score of each of its levels, by hash.</summary>
internal sealed record ScoredCategory(ColumnOrigin Origin, Dictionary<ulong, float>[] Scores);
