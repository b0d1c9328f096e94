using System.Reflection;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace VarPro.ML.Cli.Files;

/// <summary>A Parquet file of flat columns, a row group at a time. Its first row is the column names.</summary>
internal sealed class ParquetRecords : TypedRecords
{
    private static readonly MethodInfo CellsMethod = typeof(ParquetRecords).GetMethod(
        nameof(Cells),
        BindingFlags.NonPublic | BindingFlags.Static
    )!;

    private readonly Stream _stream;
    private readonly ParquetReader _reader;
    private readonly DataField[] _fields;
    private Func<int, object?>[] _columns;
    private int _group,
        _row = -1,
        _rows = 1;

    public ParquetRecords(InputFile file)
        : base("Parquet")
    {
        _stream = file.Open();
        try
        {
            _reader = Guarded(() => ParquetReader.CreateAsync(_stream).GetAwaiter().GetResult());
            _fields = Guarded(() =>
                _reader
                    .Schema.Fields.Select(field =>
                        field is DataField { IsArray: false } flat
                            ? flat
                            : throw new VarProException(
                                $"The Parquet column '{field.Name}' holds lists or structures. Flatten or remove it."
                            )
                    )
                    .ToArray()
            );
            Limits.CheckColumns(Count = _fields.Length);
        }
        catch
        {
            _stream.Dispose();
            throw;
        }
        _columns = [.. _fields.Select(field => (Func<int, object?>)(_ => field.Name))];
    }

    public override void Dispose() => _stream.Dispose();

    protected override bool MoveNext()
    {
        for (_row++; _row >= _rows; _row = 0)
        {
            if (_group == _reader.RowGroupCount)
                return false;
            using ParquetRowGroupReader group = _reader.OpenRowGroupReader(_group++);
            // Runs of equal values pack to almost nothing, so the cells are counted as well as the bytes.
            Limits.CheckUnpacked(
                Math.Max(group.RowGroup.TotalByteSize, checked(group.RowCount * Count * sizeof(double))),
                _stream.Length,
                Limits.UnpackedBytesInMemory
            );
            _rows = checked((int)group.RowCount);
            _columns = Array.ConvertAll(_fields, field =>
            {
                using RawColumnData data = group.ReadRawColumnDataBaseAsync(field).AsTask().GetAwaiter().GetResult();
                return (Func<int, object?>)
                    CellsMethod.MakeGenericMethod(data.GetType().GetGenericArguments()).Invoke(null, [data, field, _rows])!;
            });
        }
        return true;
    }

    protected override object? Cell(int column) => _columns[column](_row);

    /// <summary>The values are stored without their nulls; the definition levels say which rows have one.</summary>
    private static Func<int, object?> Cells<T>(RawColumnData<T> data, DataField field, int rows)
        where T : struct
    {
        var values = new T?[rows];
        for (int row = 0, next = 0; row < rows; row++)
        {
            values[row] =
                field.MaxDefinitionLevel == 0 || data.DefinitionLevels[row] == field.MaxDefinitionLevel ? data.Values[next++] : null;
        }

        return row => values[row];
    }
}
