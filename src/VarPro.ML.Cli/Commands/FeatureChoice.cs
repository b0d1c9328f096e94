namespace VarPro.ML.Cli.Commands;

/// <summary>Which of a table's columns, or of a sparse file's indices, are features, and what the flags say of them.</summary>
internal sealed class FeatureChoice
{
    private readonly Table _table;
    private readonly string[] _names;
    private readonly NameFinder _finder;

    /// <param name="request">The flags.</param>
    /// <param name="table">The table.</param>
    /// <param name="others">The columns that have another role.</param>
    public FeatureChoice(SelectionRequest request, Table table, int[] others)
    {
        _table = table;
        _names = table.SparseIndices is { } indices ? Array.ConvertAll(indices, SparseCell.NameOf) : table.Layout.Names;
        _finder = IsSparse ? new NameFinder(_names, "feature") : table.Finder;
        HashSet<int> excluded = [.. IsSparse ? [] : others, .. _finder.IndicesOf(request.Ignored)];
        int[] chosen =
        [
            .. Enumerable.Range(0, _names.Length).Where(place => !excluded.Contains(place) && (IsSparse || !table.IsPhantom(place))),
        ];
        if (chosen.Length == 0)
        {
            Message refusal = "No column is left to be a feature. Ignore fewer columns, or check the separator.";
            List<Message> unread = table.Source.Declared?.Unread.Count > 0 ? table.NotesOn([]) : [];
            throw new VarProException(unread.Aggregate(refusal, (all, note) => all + " " + note));
        }
        Columns = IsSparse ? [] : chosen;
        Names = Array.ConvertAll(chosen, place => _names[place]);
    }

    public bool IsSparse => _table.SparseIndices is not null;

    /// <summary>Empty for a sparse file.</summary>
    public int[] Columns { get; }

    public string[] Names { get; }

    /// <summary>Adds the options that name features.</summary>
    public VarProOptions Inform(VarProOptions options, SelectionRequest request)
    {
        foreach (KeyValuePair<string, int> twice in request.Groups.CountBy(group => group.Name).Where(group => group.Value > 1))
            throw new VarProException($"There are two groups named '{twice.Key}'. Rename one, or list all its columns in one --group.");
        Dictionary<string, string[]> groups = request.Groups.ToDictionary(group => group.Name, group => NamesOf([group.Members]));

        // The slots of a vector that the file declares are one feature, unless the user has grouped them.
        HashSet<string> ungrouped = [.. Names.Except(groups.Values.SelectMany(members => members))];
        foreach ((string vector, int[] slots) in _table.Source.Declared?.Vectors ?? [])
        {
            if (
                slots.Select(slot => _names[slot]).Where(ungrouped.Contains).ToArray() is { Length: > 0 } members
                && !ungrouped.Contains(vector)
            )
            {
                groups.TryAdd(vector, members);
            }
        }
        Dictionary<string, double> costs = [];
        foreach ((string given, double cost) in request.Costs)
        {
            string name = groups.ContainsKey(given) ? given : _names[_finder.IndexOf(given)];
            if (!costs.TryAdd(name, cost))
                throw new VarProException($"--costs names '{name}' twice. Give it one cost.");
        }
        return options with
        {
            Costs = costs,
            LeftOut = NamesOf(request.Ignored),
            AlwaysKeep = NamesOf(request.Always),
            Without = request.Without.Length > 0 ? NamesOf(request.Without) : null,
            NeverSetAside =
            [
                .. NamesOf(request.NeverSetAside).Union(Columns.Where(_table.WasNamedCategorical).Select(column => _names[column])),
            ],
            FeatureGroups = groups,
        };
    }

    private string[] NamesOf(IEnumerable<string> lists) => Array.ConvertAll(_finder.IndicesOf(lists), place => _names[place]);
}
