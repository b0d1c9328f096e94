using System.Reflection;
using System.Text.Unicode;
using Parquet;
using Parquet.Data;
using Parquet.Meta;
using Parquet.Schema;

namespace VarPro.ML.Files.Formats;

/// <summary>One column of one row group.</summary>
/// <param name="Starts">For a list, where each row's values start, and where the last ends; else null.</param>
/// <param name="Value">A value by its place; null if it is missing.</param>
internal sealed record ParquetColumn(int[]? Starts, Func<int, object?> Value)
{
    /// <summary>A list that is null or empty is stored as one missing value, and has length 0 here.</summary>
    public int LengthOf(int row) => Starts![row + 1] - Starts[row] is var length && length == 1 && Value(Starts[row]) is null ? 0 : length;

    public object? Cell(int row, int slot) =>
        Starts is null ? Value(row)
        : slot < Starts[row + 1] - Starts[row] ? Value(Starts[row] + slot)
        : null;
}

/// <summary>One open Parquet file.</summary>
internal sealed class ParquetPart : IDisposable
{
    private static readonly MethodInfo ColumnMethod = typeof(ParquetPart).GetMethod(
        nameof(Column),
        BindingFlags.NonPublic | BindingFlags.Static
    )!;

    private readonly Stream _stream;

    // For columns that the library is asked for as plain bytes or counts, the way to their values.
    private readonly Dictionary<SchemaElement, Func<object, object>> _decoders = [];

    public ParquetPart(Part part, InputFile file)
    {
        Name = file.Parts.Length > 1 ? Path.GetFileName(part.Path) : file.Name;
        _stream = InputFile.OpenShared(part.Path);
        try
        {
            Reader = TypedRecords.Guarded($"'{Name}' cannot be read as Parquet", () =>
                ParquetReader.CreateAsync(_stream, new ParquetOptions { UseBigDecimal = true }).GetAwaiter().GetResult()
            );
            Fields = TypedRecords.Guarded($"The columns of '{Name}' cannot be read", KnownFields);
        }
        catch
        {
            _stream.Dispose();
            throw;
        }
    }

    public string Name { get; }

    public ParquetReader Reader { get; }

    public IReadOnlyList<Field> Fields { get; }

    /// <summary>The columns whose type the library does not know. They are in <see cref="Fields"/> as plain bytes or numbers.</summary>
    public HashSet<string> OfUnknownType { get; } = [];

    public static bool IsText(Field field) =>
        field is DataField { SchemaElement: { LogicalType.STRING: not null } or { ConvertedType: ConvertedType.UTF8 } };

    /// <summary>The stored column behind a flat field or a list of flat values; null for any other.</summary>
    public static DataField? DataOf(Field field) => field as DataField ?? (field as ListField)?.Item as DataField;

    /// <exception cref="UnreadColumnsException">Some of the fields cannot be read.</exception>
    public Dictionary<string, ParquetColumn> Read(ParquetRowGroupReader group, IEnumerable<Field> fields)
    {
        var columns = new Dictionary<string, ParquetColumn>();
        var failures = new List<(string Name, string Reason)>();
        foreach (Field field in fields)
        {
            try
            {
                DataField stored = DataOf(field)!;
                using RawColumnData data = group.ReadRawColumnDataBaseAsync(stored).AsTask().GetAwaiter().GetResult();
                columns[field.Name] = (ParquetColumn)
                    ColumnMethod
                        .MakeGenericMethod(data.GetType().GetGenericArguments())
                        .Invoke(
                            null,
                            BindingFlags.DoNotWrapExceptions,
                            null,
                            [data, stored, checked((int)group.RowCount), _decoders.GetValueOrDefault(stored.SchemaElement!)],
                            null
                        )!;
            }
            catch (Exception error) when (error is not VarProException)
            {
                string cause = DisplayText.Excerpt(error.Message, 120).TrimEnd('.');
                failures.Add((field.Name, error is NotImplementedException ? "an encoding that is not supported" : $"an error ({cause})"));
            }
        }
        return failures.Count == 0
            ? columns
            : throw new UnreadColumnsException([.. failures.Select(failure => failure.Name)], failures[0].Reason);
    }

    public void Dispose() => _stream.Dispose();

    /// <summary>
    /// One type that the library does not know fails its whole schema, so each kind of type is tried with the others taken off.
    /// </summary>
    private IReadOnlyList<Field> KnownFields()
    {
        IReadOnlyList<Field>? Tried()
        {
            try
            {
                return Reader.Schema.Fields;
            }
            catch (Exception error) when (error is NotSupportedException or InvalidOperationException or ArgumentException)
            {
                return null;
            }
        }
        DecodeDeltas();
        if (Tried() is { } fields)
            return fields;
        var typed = Reader
            .Metadata!.Schema.Where(leaf => leaf is { Type: not null, LogicalType: not null })
            .Select(leaf => (Leaf: leaf, leaf.LogicalType))
            .ToList();
        typed.ForEach(each => each.Leaf.LogicalType = null);
        foreach (var kind in typed.GroupBy(each => System.Text.Json.JsonSerializer.Serialize(each.LogicalType), (_, same) => same.ToList()))
        {
            kind.ForEach(each => each.Leaf.LogicalType = each.LogicalType);
            if (Tried() is null)
                kind.ForEach(each => each.Leaf.LogicalType = null);
        }
        HashSet<SchemaElement> unknown = [.. typed.Select(each => each.Leaf).Where(leaf => leaf.LogicalType is null)];
        foreach ((SchemaElement half, _) in typed.Where(each => each.LogicalType!.FLOAT16 is not null && each.Leaf.TypeLength == 2))
            _decoders[half] = bytes => (float)BitConverter.ToHalf(((ReadOnlyMemory<byte>)bytes).Span);
        unknown.ExceptWith(_decoders.Keys);
        fields = Reader.Schema.Fields;
        OfUnknownType.UnionWith(
            fields.Where(field => DataOf(field)?.SchemaElement is { } leaf && unknown.Contains(leaf)).Select(field => field.Name)
        );
        return fields;
    }

    /// <summary>The library unpacks differences only into whole numbers, so it is not told which of those are dates or decimals.</summary>
    private void DecodeDeltas()
    {
        foreach ((int place, SchemaElement leaf) in Reader.Metadata!.Schema.Where(element => element.Type is not null).Index())
        {
            bool isPacked = Reader.Metadata.RowGroups.Exists(group =>
                group.Columns[place].MetaData?.Encodings.Contains(Encoding.DELTA_BINARY_PACKED) == true
            );
            if (isPacked && DecoderOf(leaf) is { } decode)
                (_decoders[leaf], leaf.LogicalType, leaf.ConvertedType) = (count => decode(Convert.ToInt64(count, null)), null, null);
        }
    }

    private static Func<long, object>? DecoderOf(SchemaElement leaf)
    {
        static Func<long, object> After1970(double ticks) => count =>
            count * (Int128)(ticks * 100) / 100 + DateTime.UnixEpoch.Ticks is var total && total >= 0 && total <= DateTime.MaxValue.Ticks
                ? new DateTime((long)total)
                : "out of range";
        int scale = leaf.LogicalType?.DECIMAL?.Scale ?? leaf.Scale ?? 0;
        return leaf switch
        {
            { LogicalType.DATE: not null } or { ConvertedType: ConvertedType.DATE } => After1970(TimeSpan.TicksPerDay),
            { LogicalType.TIMESTAMP.Unit.NANOS: not null } => After1970(0.01),
            { LogicalType.TIMESTAMP.Unit.MICROS: not null } or { ConvertedType: ConvertedType.TIMESTAMP_MICROS } => After1970(10),
            { LogicalType.TIMESTAMP.Unit.MILLIS: not null } or { ConvertedType: ConvertedType.TIMESTAMP_MILLIS } => After1970(10_000),
            { LogicalType.DECIMAL: not null } or { ConvertedType: ConvertedType.DECIMAL } when scale is >= 0 and <= 18 =>
                count => count * new decimal(1, 0, 0, false, (byte)scale),
            _ => null,
        };
    }

    /// <summary>The values are stored without their nulls; the definition levels say which places have one.</summary>
    private static ParquetColumn Column<T>(RawColumnData<T> data, DataField field, int rows, Func<object, object>? decode)
        where T : struct
    {
        bool isList = field.MaxRepetitionLevel > 0;
        var values = new T?[isList ? data.RepetitionLevels.Length : rows];
        var starts = new List<int>();
        for (int place = 0, next = 0; place < values.Length; place++)
        {
            values[place] =
                field.MaxDefinitionLevel == 0 || data.DefinitionLevels[place] == field.MaxDefinitionLevel ? data.Values[next++] : null;
            if (isList && data.RepetitionLevels[place] == 0)
                starts.Add(place);
        }
        return !isList || starts.Count == rows
            ? new ParquetColumn(isList ? [.. starts, values.Length] : null, place =>
                decode is not null && values[place] is { } stored ? decode(stored) : Plain(values[place], field)
            )
            : throw new InvalidDataException("Its lists do not match its rows.");
    }

    /// <summary>Times of day come as counts, and text that the writer did not mark comes as bytes.</summary>
    private static object? Plain(object? value, DataField field) =>
        value switch
        {
            int milliseconds when field is TimeDataField => TimeSpan.FromMilliseconds(milliseconds),
            long count when field is TimeDataField time => TimeSpan.FromTicks(
                time.Precision == TimeUnitPrecision.Nanos ? count / 100 : count * 10
            ),
            ReadOnlyMemory<byte> bytes when Utf8.IsValid(bytes.Span) && !bytes.Span.ContainsAnyInRange((byte)0, (byte)8) =>
                System.Text.Encoding.UTF8.GetString(bytes.Span),
            Parquet.File.Values.Primitives.Interval { Months: 0 } span => TimeSpan.FromDays(Math.Clamp(span.Days, -1_000_000, 1_000_000))
                + TimeSpan.FromMilliseconds(span.Millis),
            _ => value,
        };
}
