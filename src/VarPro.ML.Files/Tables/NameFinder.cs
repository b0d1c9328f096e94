using System.Globalization;

namespace VarPro.ML.Files.Tables;

/// <summary>Finds what the user named: exactly, else in another letter case or spacing, else by its number from 1.</summary>
internal sealed class NameFinder(IReadOnlyList<string> names, string kind = "column")
{
    private readonly Dictionary<string, int> _exact = names
        .Index()
        .DistinctBy(name => name.Item)
        .ToDictionary(name => name.Item, name => name.Index);
    private ILookup<string, int>? _loose;

    /// <summary>Other names, each for one column or for the slots of a vector.</summary>
    public IReadOnlyDictionary<string, int[]> Aliases { get; init; } = new Dictionary<string, int[]>();

    /// <summary>A name without the differences that people do not see or mean, such as the # that starts some headers.</summary>
    public static string Loose(string name) =>
        string.Concat(
                Cells
                    .CellWords.Clean(name is ['#', _, ..] ? name[1..] : name)
                    .ToString()
                    .Where(letter => !char.IsWhiteSpace(letter) && letter is not ('_' or '-'))
            )
            .ToUpperInvariant();

    public int? TryIndexOf(string wanted)
    {
        if (_exact.TryGetValue(wanted, out int index))
            return index;
        int[] matches = [.. (_loose ??= names.Index().ToLookup(name => Loose(name.Item), name => name.Index))[Loose(wanted)]];
        return matches.Length switch
        {
            0 => Aliases.GetValueOrDefault(wanted) is [var only] ? only : null,
            1 => matches[0],
            _ => throw new VarProException(
                $"'{wanted}' could be the {kind} {DisplayText.List([.. matches.Select(match => names[match])])}. Spell it exactly."
            ),
        };
    }

    public int? ByNameOrNumber(string wanted) =>
        TryIndexOf(wanted)
        ?? (int.TryParse(wanted, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= names.Count ? number - 1 : null);

    public int IndexOf(string wanted) => ByNameOrNumber(wanted) ?? throw NotFound(wanted);

    /// <summary>Each item is one name, or several with commas between them.</summary>
    public int[] IndicesOf(IEnumerable<string> lists) =>
        [
            .. lists
                .SelectMany(list =>
                    TryIndexOf(list) is null && !Aliases.ContainsKey(list)
                        ? list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                        : [list]
                )
                .SelectMany(name => TryIndexOf(name) is null && Aliases.TryGetValue(name, out int[]? slots) ? slots : [IndexOf(name)])
                .Distinct(),
        ];

    private VarProException NotFound(string wanted)
    {
        string loose = Loose(wanted);
        var distance = new Fastenshtein.Levenshtein(loose);
        string[] near =
        [
            .. (
                from name in names
                where name.Length <= 200
                let edits = distance.DistanceFrom(Loose(name))
                where edits <= Math.Max(1, loose.Length / 3) || (loose.Length >= 3 && Loose(name).Contains(loose, StringComparison.Ordinal))
                orderby edits
                select name
            ).Take(5),
        ];
        return new VarProException(
            $"There is no {kind} '{wanted}'. "
                + (near.Length > 0 ? $"Did you mean {DisplayText.List(near)}?" : $"The {kind}s are {DisplayText.List(names)}.")
        );
    }
}
