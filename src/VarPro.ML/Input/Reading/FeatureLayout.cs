using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>A scalar column, one slot of a vector, or a run of one-hot slots: of a wide vector, those that are filled.</summary>
internal sealed record FeaturePiece(string Name, int Source, int FirstSlot, int[] Slots, bool IsOneHot, int Variable = -1);

/// <summary>How the input columns divide into pieces and variables. Both are sorted by name, so input order cannot matter.</summary>
internal sealed class FeatureLayout
{
    private readonly HashSet<int> _neverSetAside = [];
    private Dictionary<int, int>? _variableAt;

    /// <param name="sources">The input columns.</param>
    /// <param name="roles">The roles and options.</param>
    /// <param name="filled">By source, the slots that rows fill; null before they are read.</param>
    public FeatureLayout(SourceColumn[] sources, ColumnRoles roles, HashSet<int>[]? filled = null)
    {
        Sources = sources;
        var byFeature = new Dictionary<string, List<FeaturePiece>>();
        for (int source = 0; source < Sources.Length; source++)
        {
            foreach (FeaturePiece piece in PiecesOf(source, filled?[source] ?? [], roles.Options))
            {
                string name = roles.ScoresSlots ? piece.Name : Sources[source].Name;
                while (roles.ScoresSlots && byFeature.ContainsKey(name))
                    name += Invariant($"[{piece.FirstSlot}]");
                if (!byFeature.TryGetValue(name, out List<FeaturePiece>? pieces))
                    byFeature[name] = pieces = new(1);
                pieces.Add(roles.ScoresSlots ? piece with { Name = name } : piece);
            }
        }
        MergeGroups(byFeature, roles.Options.FeatureGroups);

        string[] names = [.. byFeature.Keys];
        Array.Sort(names, StringComparer.Ordinal);
        Variables = new InputVariable[names.Length];
        for (int variable = 0; variable < names.Length; variable++)
        {
            List<FeaturePiece> pieces = byFeature[names[variable]];
            int[] slotsOfVariable = roles.ScoresSlots ? [.. pieces.SelectMany(piece => piece.Slots)] : [];
            string[] inputs = roles.ScoresSlots
                ? Array.ConvertAll(slotsOfVariable, Sources[0].NameOf)
                : [.. pieces.Select(piece => Sources[piece.Source].Name).Distinct()];
            Variables[variable] = new InputVariable(names[variable], inputs, slotsOfVariable);
            foreach (FeaturePiece piece in pieces)
                Pieces.Add(piece with { Variable = variable });
        }
        foreach (string name in roles.Options.NeverSetAside ?? [])
            _neverSetAside.Add(VariableNamed(name, "to score whatever it looks like"));
        foreach (int variable in (roles.Options.AlwaysKeep ?? []).Select(name => VariableNamed(name, "to keep whatever its score")))
        {
            Variables[variable] = Variables[variable] with { IsAlwaysKept = true };
            _neverSetAside.Add(variable);
        }
        IReadOnlyDictionary<string, double> costs = roles.Options.Costs ?? new Dictionary<string, double>();
        foreach (int variable in costs.Keys.Select(name => VariableNamed(name, "with a cost")))
        {
            // A group that has no cost of its own costs what its members do.
            InputVariable priced = Variables[variable];
            double CostOf(string name) => costs.TryGetValue(name, out double cost) ? cost : 1;
            Variables[variable] = priced with { Cost = costs.ContainsKey(priced.Name) ? CostOf(priced.Name) : priced.Inputs.Sum(CostOf) };
        }
    }

    public SourceColumn[] Sources { get; }

    public List<FeaturePiece> Pieces { get; } = [];

    public InputVariable[] Variables { get; }

    public static SourceColumn[] SourcesOf(IDataView data, ColumnRoles roles) =>
        Array.ConvertAll(
            roles.Features,
            name =>
            {
                var source = new SourceColumn(data.Schema[name])
                {
                    IsDate =
                        data.Schema[name].Type is DateTimeDataViewType or DateTimeOffsetDataViewType
                        || roles.Options.DateColumns?.Contains(name) == true,
                    MayBeFreeText = data.Schema[name].Type is TextDataViewType && roles.Options.NeverSetAside?.Contains(name) != true,
                };
                if (source.Width > InputVariable.MostWidth)
                {
                    throw new VarProException(
                        Invariant(
                            $"The column '{name}' has {source.Width} slots, and the limit is {InputVariable.MostWidth}. Use fewer hash bits."
                        )
                    );
                }
                return source.IsVector && (roles.Options.KeepOneHotTogether || !roles.ScoresSlots)
                    ? new SourceColumn(source.Column) { Runs = HashedNames.Complete(data, source, OneHotRuns.Find(data.Schema, source)) }
                    : source;
            }
        );

    public bool IsNeverSetAside(int variable) => _neverSetAside.Contains(variable);

    /// <summary>The variable of that name, or the one that holds the column or slot of that name.</summary>
    public int VariableNamed(string name, string purpose) =>
        Array.FindIndex(Variables, variable => variable.Name == name || variable.Inputs.Contains(name)) is >= 0 and var index
            ? index
            : throw new VarProException(
                $"'{name}' is named as a feature {purpose}, but there is no such feature. {NameHints.For(name, Array.ConvertAll(Variables, variable => variable.Name))}"
            );

    /// <summary>The variable that holds a slot of the first source.</summary>
    public int VariableOfSlot(int slot) =>
        (_variableAt ??= Pieces.Where(piece => piece.Source == 0).ToDictionary(piece => piece.FirstSlot, piece => piece.Variable))[
            Sources[0].RunOf(slot)?.First ?? slot
        ];

    public FeaturePiece NumberNamed(string name)
    {
        FeaturePiece piece =
            Pieces.Find(piece => piece.Name == name)
            ?? throw new VarProException(
                $"A rule reads the feature '{name}', which does not exist. {NameHints.For(name, Pieces.ConvertAll(piece => piece.Name))}"
            );
        return !piece.IsOneHot && !Getters.IsLevel(Sources[piece.Source].Column.Type)
            ? piece
            : throw new VarProException(
                $"A rule reads the feature '{name}', which holds categories. Custom rules take numeric features only."
            );
    }

    private IEnumerable<FeaturePiece> PiecesOf(int index, HashSet<int> filled, VarProOptions options)
    {
        SourceColumn source = Sources[index];
        ILookup<OneHotRun?, int> filledOf = (source.IsWide ? filled : []).Order().ToLookup(source.RunOf);
        IEnumerable<FeaturePiece> runs = source.Runs.Select(run => new FeaturePiece(
            run.Name,
            index,
            run.First,
            source.IsWide ? [.. filledOf[run].DefaultIfEmpty(run.First)] : [.. Enumerable.Range(run.First, run.Count)],
            IsOneHot: true
        ));

        // Given rules are bound before the rows are read, and may mention any slot.
        IEnumerable<int> loose =
            !source.IsWide || options.Rules.Given is not null
                ? LooseSlots(source)
                : filledOf[null]
                    .Union(source.SlotsNamed(options.NamedFeatures()).Concat(filled.Count == 0 ? [0] : []))
                    .Where(slot => source.RunOf(slot) is null);
        return runs.Concat(loose.Select(slot => new FeaturePiece(source.NameOf(slot), index, slot, [slot], IsOneHot: false)))
            .OrderBy(piece => piece.FirstSlot);
    }

    private static IEnumerable<int> LooseSlots(SourceColumn source) =>
        source.Width - source.Runs.Sum(run => run.Count) is > InputVariable.MostSlots and var slots
            ? throw new VarProException(
                Invariant(
                    $"The column '{source.Name}' has {slots} separate slots, and given rules take at most {InputVariable.MostSlots}. "
                ) + "Use fewer hash bits, or this library's own trees."
            )
            : Enumerable.Range(0, source.Width).Where(slot => source.RunOf(slot) is null);

    private static void MergeGroups(Dictionary<string, List<FeaturePiece>> byFeature, IReadOnlyDictionary<string, string[]>? groups)
    {
        if (groups is null)
            return;
        var groupOf = new Dictionary<string, string>();
        var merged = new Dictionary<string, List<FeaturePiece>>();
        foreach ((string group, string[] members) in groups)
        {
            if (members.Length == 0)
                throw new VarProException($"The feature group '{group}' is empty. List the features that belong to it.");
            merged[group] = [];
            foreach (string member in members.Distinct().Order(StringComparer.Ordinal))
            {
                if (!groupOf.TryAdd(member, group))
                {
                    throw new VarProException(
                        $"The feature '{member}' is in the groups '{groupOf[member]}' and '{group}'. Put it in one only."
                    );
                }

                if (!byFeature.Remove(member, out List<FeaturePiece>? pieces))
                {
                    throw new VarProException(
                        $"The group '{group}' lists the feature '{member}', which does not exist. {NameHints.For(member, byFeature.Keys)}"
                    );
                }

                merged[group].AddRange(pieces);
            }
        }
        foreach ((string group, List<FeaturePiece> pieces) in merged)
        {
            if (!byFeature.TryAdd(group, pieces))
                throw new VarProException($"The group '{group}' has the name of a feature outside it. Give the group another name.");
        }
    }
}
