using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>The words of a column of free text.</summary>
/// <param name="OfRow">The numbers of each row's distinct words.</param>
/// <param name="NumberOfHash">Each word's number, from 0, by its hash.</param>
/// <param name="Texts">Each row's text.</param>
internal sealed record RowWords(int[][] OfRow, Dictionary<ulong, int> NumberOfHash, string?[] Texts);

/// <summary>A column of categories with too many levels for a byte, or of free text.</summary>
/// <param name="Variable">The variable that it belongs to.</param>
/// <param name="Name">Its name.</param>
/// <param name="LevelOfRow">Each row's level, from 1; 0 is missing.</param>
/// <param name="NumberOfHash">Each level's number, by the hash of its text.</param>
internal sealed record ManyLevels(int Variable, string Name, int[] LevelOfRow, Dictionary<ulong, int> NumberOfHash)
{
    public ColumnOrigin? Origin { get; init; }

    /// <summary>Null for categories.</summary>
    public RowWords? Words { get; init; }

    /// <summary>By number, the text of each level or, in free text, each word. One that was met only once may be left out.</summary>
    public IReadOnlyDictionary<int, string> Names { get; init; } = new Dictionary<int, string>();

    /// <summary>Its words or levels are numbered below this.</summary>
    public int Terms => Words?.NumberOfHash.Count ?? NumberOfHash.Count + 1;

    /// <summary>A column of few levels, in the same form.</summary>
    public static ManyLevels Of(int variable, BinnedColumn few)
    {
        Dictionary<int, string> names =
            few.Scale.Levels!.Select((name, at) => (name, at)).ToDictionary(named => named.at + 1, named => named.name);
        Dictionary<ulong, int> numberOfHash = names.ToDictionary(named => Hashing.Of(named.Value), named => named.Key);
        return new(variable, few.Scale.Name, Array.ConvertAll(few.Bins, bin => (int)bin), numberOfHash)
        {
            Origin = few.Origin,
            Names = names,
        };
    }

    /// <summary>The numbers of a row's words, or of its one level.</summary>
    public ReadOnlySpan<int> TermsOf(int row) => Words?.OfRow[row] ?? LevelOfRow.AsSpan(row, 1);

    /// <summary>The rows of each level.</summary>
    public int[] Counts()
    {
        var counts = new int[NumberOfHash.Count + 1];
        Array.ForEach(LevelOfRow, level => counts[level]++);
        return counts;
    }
}

/// <summary>The features as they were read.</summary>
/// <param name="Own">The columns that vary, each with its variable.</param>
/// <param name="ManyLevels">The columns that must be encoded before trees can split them.</param>
/// <param name="Derived">The columns that serve only rules that the user gave.</param>
/// <param name="SetAside">For each variable, why it cannot be scored; null if it can.</param>
/// <param name="Weights">Row weights with mean 1.</param>
internal sealed record InputColumns(
    (int Variable, BinnedColumn Column)[] Own,
    ManyLevels[] ManyLevels,
    (int Variable, BinnedColumn Column)[] Derived,
    FeatureStatus?[] SetAside,
    float[] Weights
)
{
    /// <summary>The columns for some rows alone, which are ascending.</summary>
    public InputColumns Among(int[] rows)
    {
        int[] placeOfRow = Indices.PlacesOf(rows, Weights.Length);
        float mean = rows.Average(row => Weights[row]);
        T[] Some<T>(T[] values) => Array.ConvertAll(rows, row => values[row]);
        (int, BinnedColumn) Column((int Variable, BinnedColumn Column) each) => (each.Variable, each.Column.Among(rows, placeOfRow));
        ManyLevels Levels(ManyLevels each) =>
            each with
            {
                LevelOfRow = Some(each.LevelOfRow),
                Words = each.Words is { } words ? words with { OfRow = Some(words.OfRow), Texts = Some(words.Texts) } : null,
            };
        float[] weights = Array.ConvertAll(rows, row => Weights[row] / mean);
        return new([.. Own.Select(Column)], [.. ManyLevels.Select(Levels)], [.. Derived.Select(Column)], SetAside, weights);
    }

    public InputColumns SettingAside(int[] variables, FeatureStatus reason) =>
        this with
        {
            Own = Array.FindAll(Own, each => !variables.Contains(each.Variable)),
            ManyLevels = Array.FindAll(ManyLevels, each => !variables.Contains(each.Variable)),
            SetAside = [.. SetAside.Select((before, variable) => variables.Contains(variable) ? reason : before)],
        };

    public BinnedTable ToTable(
        IEnumerable<(int Variable, BinnedColumn Column)> encoded,
        Func<Predicate<int>, CancellationToken, BinnedColumn[]> encoder,
        RowUnits units,
        VectorPool vectors
    )
    {
        (int Variable, BinnedColumn Column)[] all = [.. Own, .. encoded, .. Derived];
        return new BinnedTable(
            Weights.Length,
            Array.ConvertAll(all, each => each.Column),
            Array.ConvertAll(all, each => each.Variable),
            SetAside.Length
        )
        {
            OwnColumns = all.Length - Derived.Length,
            Weights = Weights,
            Units = units,
            Vectors = vectors,
            Encoder = ManyLevels.Length > 0 ? encoder : null,
        };
    }
}
