using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Data;
using VarPro.ML.Running;
using VarPro.ML.Views;
using static System.FormattableString;

namespace VarPro.ML.Reading;

/// <summary>A scalar column, one slot of a vector, or a run of one-hot slots.</summary>
internal sealed record FeaturePiece(string Name, int Source, int FirstSlot, int SlotCount, bool IsOneHot, int Variable = -1);

/// <summary>How the input columns divide into pieces and variables. Both are sorted by name, so input order cannot matter.</summary>
internal sealed class FeatureLayout
{
    private readonly HashSet<int> _neverSetAside = [];

    public FeatureLayout(DataViewSchema schema, ColumnRoles roles)
    {
        Sources = Array.ConvertAll(roles.Features, name => schema[name]);
        long slots = Sources.Sum(source => (long)WidthOf(source));
        if (slots > InputVariable.MostSlots)
        {
            throw new VarProException(
                Invariant($"The features have {slots} slots, and the limit is {InputVariable.MostSlots}. ")
                    + "Use fewer hash bits, or SelectFeaturesBasedOnCount first."
            );
        }

        SlotNames = Array.ConvertAll(Sources, NamesOf);

        var byFeature = new Dictionary<string, List<FeaturePiece>>();
        for (int source = 0; source < Sources.Length; source++)
        {
            foreach (FeaturePiece piece in PiecesOf(schema, source, roles.Options.KeepOneHotTogether || !roles.ScoresSlots))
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
            int[] slotsOfVariable = roles.ScoresSlots
                ? [.. pieces.SelectMany(piece => Enumerable.Range(piece.FirstSlot, piece.SlotCount))]
                : [];
            string[] inputs = roles.ScoresSlots
                ? Array.ConvertAll(slotsOfVariable, slot => SlotNames[0][slot])
                : [.. pieces.Select(piece => Sources[piece.Source].Name).Distinct()];
            Variables[variable] = new InputVariable(names[variable], inputs, slotsOfVariable);
            foreach (FeaturePiece piece in pieces)
                Pieces.Add(piece with { Variable = variable });
        }
        foreach (string name in roles.Options.NeverSetAside ?? [])
            _neverSetAside.Add(VariableNamed(name, "to score whatever it looks like"));
    }

    public DataViewSchema.Column[] Sources { get; }

    /// <summary>For each source, a name for each slot.</summary>
    public string[][] SlotNames { get; }

    public List<FeaturePiece> Pieces { get; } = [];

    public InputVariable[] Variables { get; }

    public static int WidthOf(DataViewSchema.Column column) => (column.Type as VectorDataViewType)?.Size ?? 1;

    /// <summary>A scalar's own name, or a vector's slot names with "Column[3]" for those it lacks.</summary>
    public static string[] NamesOf(DataViewSchema.Column column)
    {
        if (column.Type is not VectorDataViewType vector)
            return [column.Name];
        string[] names = Getters.SlotNames(column) ?? new string[vector.Size];
        for (int slot = 0; slot < names.Length; slot++)
            names[slot] = string.IsNullOrEmpty(names[slot]) ? Invariant($"{column.Name}[{slot}]") : names[slot];
        return names;
    }

    public bool IsNeverSetAside(int variable) => _neverSetAside.Contains(variable);

    /// <summary>The variable of that name, or the one that holds the column or slot of that name.</summary>
    public int VariableNamed(string name, string purpose) =>
        Array.FindIndex(Variables, variable => variable.Name == name || variable.Inputs.Contains(name)) is >= 0 and var index
            ? index
            : throw new VarProException(
                $"'{name}' is named as a feature {purpose}, but there is no such feature. {NameHints.For(name, Array.ConvertAll(Variables, variable => variable.Name))}"
            );

    public int[] VariableOfSlot(int source)
    {
        var variables = new int[SlotNames[source].Length];
        foreach (FeaturePiece piece in Pieces.Where(piece => piece.Source == source))
            variables.AsSpan(piece.FirstSlot, piece.SlotCount).Fill(piece.Variable);
        return variables;
    }

    public FeaturePiece NumberNamed(string name)
    {
        FeaturePiece piece = Pieces.Find(piece => piece.Name == name)
            ?? throw new VarProException(
                $"A rule reads the feature '{name}', which does not exist. {NameHints.For(name, Pieces.ConvertAll(piece => piece.Name))}"
            );
        return !piece.IsOneHot && !Getters.IsLevel(Sources[piece.Source].Type)
            ? piece
            : throw new VarProException(
                $"A rule reads the feature '{name}', which holds categories. Custom rules take numeric features only."
            );
    }

    private List<FeaturePiece> PiecesOf(DataViewSchema schema, int source, bool joinOneHot)
    {
        string[] names = SlotNames[source];
        Dictionary<int, (string Name, int Count)> runs =
            joinOneHot && Sources[source].Type is VectorDataViewType ? OneHotRuns.Find(schema, Sources[source], names) : [];
        var pieces = new List<FeaturePiece>();
        for (int slot = 0; slot < names.Length; slot += pieces[^1].SlotCount)
        {
            pieces.Add(
                runs.TryGetValue(slot, out var run)
                    ? new FeaturePiece(run.Name, source, slot, run.Count, IsOneHot: true)
                    : new FeaturePiece(names[slot], source, slot, 1, IsOneHot: false)
            );
        }
        return pieces;
    }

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
