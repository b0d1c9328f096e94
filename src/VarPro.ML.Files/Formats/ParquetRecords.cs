using Parquet;

namespace VarPro.ML.Files.Formats;

/// <summary>The rows of a Parquet file or folder, a row group at a time. The first is the names of the columns.</summary>
internal sealed class ParquetRecords : TypedRecords
{
    private readonly IEnumerator<(Func<int, object?>[] Columns, int Rows)> _groups;
    private int _row;

    public ParquetRecords(InputFile file, ParquetLayout layout)
        : base(file, "Parquet")
    {
        Count = layout.Columns.Count;
        _groups = Groups(file, layout).GetEnumerator();
    }

    public override void Dispose() => _groups.Dispose();

    protected override bool MoveNext()
    {
        for (_row++; _row >= _groups.Current.Rows; _row = 0)
        {
            if (!_groups.MoveNext())
                return false;
        }
        return true;
    }

    protected override object? Cell(int column) => _groups.Current.Columns[column](_row);

    private static IEnumerable<(Func<int, object?>[], int)> Groups(InputFile file, ParquetLayout layout)
    {
        yield return ([.. layout.Columns.Select(column => (Func<int, object?>)(_ => column.Name))], 1);
        foreach (Part part in file.Parts)
        {
            using var open = new ParquetPart(part, file);
            foreach (ParquetRowGroupReader group in open.Reader.RowGroups.Where(group => group.RowCount > 0))
            {
                Dictionary<string, ParquetColumn> stored = open.Read(group, open.Fields.Where(field => layout.IsRead(field.Name)));
                Func<int, object?> CellsOf(string field, int slot) =>
                    stored.TryGetValue(field, out ParquetColumn? column)
                        ? row => column.Cell(row, slot)
                        : _ => part.Partitions.GetValueOrDefault(field);
                yield return ([.. layout.Columns.Select(column => CellsOf(column.Field, column.Slot))], (int)group.RowCount);
            }
        }
    }
}
