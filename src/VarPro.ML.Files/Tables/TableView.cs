using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Files.Tables;

/// <summary>A column of a view, and the table's column behind it: several for a vector, and none if it is blank.</summary>
internal sealed record ViewColumn(string Name, DataViewType Type, int[] Sources)
{
    /// <summary>For a sparse column, the index behind each slot, ascending.</summary>
    public int[]? SparseIndices { get; private init; }

    /// <summary>A sparse file's features at some indices, as one vector.</summary>
    public static ViewColumn Sparse(Table table, int[] indices) =>
        table.SparseIndices is null
            ? throw new VarProException(
                $"The fit was to a LibSVM file, and '{table.Source.File.Name}' is not one. Give rows in the same format."
            )
            : new(table.Layout.Names[^1], new VectorDataViewType(NumberDataViewType.Single, indices.Length), [table.Formats.Length - 1])
            {
                SparseIndices = indices,
            };

    /// <summary>Text for a column of categories or one wanted as categories, else numbers of the given type.</summary>
    public static ViewColumn Of(Table table, int column, NumberDataViewType numbers, bool asText = false) =>
        new(
            table.Layout.Names[column],
            asText || table.Formats[column].Kind == ColumnKind.Text ? TextDataViewType.Instance : numbers,
            [column]
        );
}

/// <summary>Some columns of a table as an IDataView.</summary>
internal sealed class TableView : IDataView
{
    public TableView(Table table, IReadOnlyList<ViewColumn> columns)
    {
        (Table, Columns) = (table, columns);
        var schema = new DataViewSchema.Builder();
        foreach (ViewColumn column in columns)
            schema.AddColumn(column.Name, column.Type, column.Type is VectorDataViewType ? NamesOf(column) : null);
        Schema = schema.ToSchema();
    }

    public Table Table { get; }

    public IReadOnlyList<ViewColumn> Columns { get; }

    public int[] Sources => [.. Columns.SelectMany(column => column.Sources).Distinct()];

    /// <summary>Rows where this column of the table is missing are left out.</summary>
    public int? RequiredColumn { get; init; }

    /// <summary>The rows to give, by their number from 0; null for all.</summary>
    public HashSet<long>? Rows { get; init; }

    /// <summary>The table whose words for true and false name the classes, if not its own.</summary>
    public Table? Spelling { get; init; }

    public DataViewSchema Schema { get; }

    public bool CanShuffle => false;

    public ViewColumn this[DataViewSchema.Column column] => Columns[column.Index];

    /// <summary>The same rows, with other columns.</summary>
    public TableView With(IReadOnlyList<ViewColumn> columns) => new(Table, columns) { RequiredColumn = RequiredColumn, Rows = Rows };

    public long? GetRowCount() => RequiredColumn is null ? Rows?.Count ?? Table.Rows : null;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) => new TableCursor(this);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [new TableCursor(this)];

    private DataViewSchema.Annotations NamesOf(ViewColumn column) =>
        column.SparseIndices is { } indices
            ? SlotNames.Of(indices.Length, slot => SparseCell.NameOf(indices[slot]))
            : SlotNames.Of(column.Sources.Length, slot => Table.Layout.Names[column.Sources[slot]]);
}
