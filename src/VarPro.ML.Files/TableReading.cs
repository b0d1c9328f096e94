using System.Text.Json;
using Microsoft.ML.Data;

namespace VarPro.ML.Files;

/// <summary>The types, spellings, units and ranges of a table's columns. It holds no row.</summary>
public sealed class TableReading
{
    private const int FormatVersion = 1;

    private static readonly PrimitiveDataViewType[] Types =
    [
        NumberDataViewType.Single, NumberDataViewType.Double,
        BooleanDataViewType.Instance, DateTimeDataViewType.Instance, TextDataViewType.Instance,
    ];

    private readonly Stored _stored;

    internal TableReading(TableView view, string? label)
    {
        StoredColumn Of(ViewColumn column) =>
            column.Type is VectorDataViewType vector
                ? new(column.Name, vector.ItemType.ToString()!, Array.ConvertAll(column.Sources, slot => view.Table.Layout.Names[slot]))
                : new(column.Name, column.Type.ToString()!, null);
        _stored = new Stored(FormatVersion, [.. view.Columns.Select(Of)], CellReading.Of(view, label));
    }

    private TableReading(Stored stored) => _stored = stored;

    internal CellReading Cells => _stored.Cells;

    /// <summary>Reads a file that any release saved.</summary>
    /// <param name="path">The file.</param>
    public static TableReading Load(string path)
    {
        try
        {
            string json = File.ReadAllText(path);
            if (JsonSerializer.Deserialize<Heading>(json, CellReading.Json) is { FormatVersion: > FormatVersion and var version })
                throw new VarProException(Invariant($"'{path}' has format version {version}, which is too new. Update VarPro.ML.Files."));
            return JsonSerializer.Deserialize<Stored>(json, CellReading.Json) is { } stored
                && Array.TrueForAll(stored.Columns, column => TypeOf(column) is not null)
                && stored.Cells.Features.Values.All(format => format is not null)
                ? new TableReading(stored)
                : throw new JsonException("Its parts do not fit together.");
        }
        catch (JsonException error)
        {
            throw new VarProException($"'{path}' is not a whole table reading. {error.Message} Use a file from TableReading.Save.", error);
        }
    }

    /// <summary>Writes it as versioned JSON.</summary>
    /// <param name="path">The file, which is replaced if it exists.</param>
    public void Save(string path) => File.WriteAllText(path, JsonSerializer.Serialize(_stored, CellReading.Json));

    /// <summary>A model may need only some columns, so it is left to ask for any that a table lacks. An absent label is blank.</summary>
    internal TableView ViewOf(Table table)
    {
        int[] Found(params string[] names) =>
            names.Select(table.Finder.TryIndexOf).OfType<int>().ToArray() is var found && found.Length == names.Length ? found : [];
        ViewColumn Of(StoredColumn stored) =>
            Cells.Features.GetValueOrDefault(stored.Name)?.Kind == ColumnKind.Sparse ? ViewColumn.Sparse(table, Cells.SparseIndices ?? [])
            : stored.Slots is not { } slots ? new(stored.Name, TypeOf(stored)!, Found(stored.Name))
            : new(stored.Name, new VectorDataViewType(TypeOf(stored)!, slots.Length), Found(slots));
        List<ViewColumn> columns = [.. _stored.Columns.Select(Of).Where(column => column.Sources.Length > 0 || column.Name == Cells.Label)];
        HashSet<int> known = [.. columns.SelectMany(column => column.Sources)];
        IEnumerable<int> others =
            Enumerable.Range(0, table.Formats.Length).Where(index => !known.Contains(index) && !table.IsPhantom(index));
        return new TableView(table, [.. columns, .. others.Select(column => ViewColumn.Of(table, column, NumberDataViewType.Double))]);
    }

    private static PrimitiveDataViewType? TypeOf(StoredColumn? column) => Array.Find(Types, type => type.ToString() == column?.Type);

    private sealed record Heading(int FormatVersion);

    private sealed record StoredColumn(string Name, string Type, string[]? Slots);

    private sealed record Stored(int FormatVersion, StoredColumn[] Columns, CellReading Cells);
}
