using Microsoft.ML.Data;

namespace VarPro.ML.Files.Tables;

/// <summary>A table's columns in the types that ML.NET's pipelines expect.</summary>
internal static class TypedColumns
{
    /// <summary>Single, but Double where that would blur a feature's values.</summary>
    public static Func<int, NumberDataViewType> Precision(Table table, params int?[] singles)
    {
        int[] all = [.. Enumerable.Range(0, table.Formats.Length)];
        var exact = new TableView(table, Array.ConvertAll(all, column => ViewColumn.Of(table, column, NumberDataViewType.Double)));
        HashSet<int> fine =
            [.. SeenValues.Spreads(exact).Where(spread => spread.Value.LosesOrder(false)).Select(spread => spread.Key.Sources[0])];
        fine.UnionWith(all.Where(table.NeedsDouble));
        return column => fine.Contains(column) && !singles.Contains(column) ? NumberDataViewType.Double : NumberDataViewType.Single;
    }

    public static TableView Of(Table table, int? label)
    {
        Func<int, NumberDataViewType> precision = Precision(table, label);
        Dictionary<string, int[]> vectors = (table.Source.Declared?.Vectors ?? [])
            .Where(vector => table.Formats[vector.Value[0]].Kind == ColumnKind.Number)
            .ToDictionary();
        ViewColumn VectorOf(KeyValuePair<string, int[]> vector) =>
            new(vector.Key, new VectorDataViewType(precision(vector.Value.MaxBy(IsDouble)), vector.Value.Length), vector.Value);
        bool IsDouble(int column) => precision(column) == NumberDataViewType.Double;

        // A Boolean cannot be missing, so only a whole label is one.
        bool IsTruth(ColumnKind kind, ColumnProfile cells) =>
            kind == ColumnKind.Boolean ? cells.Present == table.Rows : cells.HasOnlyZerosAndOnes && cells.Numbers == table.Rows;
        ViewColumn ColumnOf(int column) =>
            (table.Formats[column].Kind, table.Profiles[column]) switch
            {
                (ColumnKind.Sparse, _) => ViewColumn.Sparse(table, table.SparseIndices!),
                (ColumnKind.Date, _) => new(table.Layout.Names[column], DateTimeDataViewType.Instance, [column]),
                var (kind, cells) when column == label && IsTruth(kind, cells) =>
                    new(table.Layout.Names[column], BooleanDataViewType.Instance, [column]),
                _ => ViewColumn.Of(table, column, precision(column)),
            };
        IEnumerable<int> scalars = Enumerable.Range(0, table.Formats.Length).Except(vectors.Values.SelectMany(slots => slots));
        IEnumerable<ViewColumn> columns = scalars.Where(column => !table.IsPhantom(column)).Select(ColumnOf);
        return new TableView(table, [.. columns.Concat(vectors.Select(VectorOf)).OrderBy(column => column.Sources[0])]);
    }
}
