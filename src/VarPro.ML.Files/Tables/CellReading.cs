using System.Text.Json;
using System.Text.Json.Serialization;

namespace VarPro.ML.Files.Tables;

/// <summary>How some columns of a table were read, so that another file's can be read alike. Its members are a stored format.</summary>
internal record CellReading
{
    public static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    /// <summary>A column that new rows need not have.</summary>
    public required string? Label { get; init; }

    public required Dictionary<string, ColumnFormat> Features { get; init; }

    /// <summary>The user's words for missing; null for the usual ones.</summary>
    public string[]? Missing { get; init; }

    /// <summary>If the file had no header, all its columns.</summary>
    public string[]? Names { get; init; }

    /// <summary>For a LibSVM file, the indices that are read.</summary>
    public int[]? SparseIndices { get; init; }

    public Dictionary<string, SeenValues>? Seen { get; init; }

    public static CellReading Of(TableView rows, string? label) =>
        new()
        {
            Label = label,
            Features = rows.Sources.ToDictionary(column => rows.Table.Layout.Names[column], column => rows.Table.Formats[column]),
            Missing = rows.Table.Missing,
            Names = rows.Table.Layout.Header is null ? rows.Table.Layout.Names : null,
            SparseIndices = rows.Columns.Select(column => column.SparseIndices).FirstOrDefault(indices => indices is not null),
            Seen = SeenValues.In(rows),
        };

    /// <summary>The columns of a fitted view, from a new table. The message for one that it lacks names its user.</summary>
    public static TableView Like(TableView fitted, Table table, string user)
    {
        ViewColumn InNewTable(ViewColumn column) =>
            column.SparseIndices is { } indices
                ? ViewColumn.Sparse(table, indices)
                : column with { Sources = [.. column.Sources.SelectMany(at => table.SourcesOf(fitted.Table.Layout.Names[at], user))] };
        return new TableView(table, [.. fitted.Columns.Select(InNewTable)]) { Spelling = fitted.Table };
    }

    /// <summary>The options for new rows, whose columns must be of these kinds.</summary>
    public TableOptions Inform(TableOptions known) =>
        known with
        {
            Missing = known.Missing ?? Missing,
            ExpectedNames = [.. Features.Keys],
            Formats = Features,
            Names = Names,
            LabelColumnName = Label,
        };

    public IEnumerable<Message> NotesOn(TableView rows) =>
        [.. rows.Table.NotesOn(rows.Sources), .. SeenValues.Notes(rows, Seen ?? []).Select(note => note with { Kind = MessageKind.Note })];
}
