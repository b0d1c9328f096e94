using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Support;

/// <summary>Reads any of ML.NET's column types as numbers or as named levels.</summary>
internal static class Getters
{
    public static DataViewType ItemType(DataViewType type) => (type as VectorDataViewType)?.ItemType ?? type;

    public static bool IsLevel(DataViewType type) => type is TextDataViewType or KeyDataViewType;

    public static bool IsNumber(DataViewType type) =>
        type is NumberDataViewType or BooleanDataViewType or DateTimeDataViewType or DateTimeOffsetDataViewType or TimeSpanDataViewType;

    /// <summary>NaN stands for missing. Dates are OLE Automation days, and spans are days.</summary>
    public static Func<double> Number(DataViewRow row, DataViewSchema.Column column) =>
        Converting(column.Type, new ScalarReader(row, column));

    public static ValueGetter<VBuffer<double>> Numbers(DataViewRow row, DataViewSchema.Column column) =>
        Converting(ItemType(column.Type), new VectorReader(row, column));

    /// <summary>Null stands for missing: blank text, key 0 or NaN.</summary>
    public static Func<string?> Level(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is TextDataViewType)
            return Mapped<ReadOnlyMemory<char>, string?>(row, column, text => text.Span.IsWhiteSpace() ? null : text.ToString());
        if (column.Type is BooleanDataViewType)
            return Mapped<bool, string?>(row, column, value => value ? bool.TrueString : bool.FalseString);
        // A double cannot tell large 64-bit ids apart.
        if (column.Type == NumberDataViewType.Int64)
            return Mapped<long, string?>(row, column, value => value.ToString(CultureInfo.InvariantCulture));
        if (column.Type == NumberDataViewType.UInt64)
            return Mapped<ulong, string?>(row, column, value => value.ToString(CultureInfo.InvariantCulture));
        if (column.Type == NumberDataViewType.Single)
        {
            return Mapped<float, string?>(row, column, value =>
                float.IsNaN(value) ? null : (value + 0f).ToString(CultureInfo.InvariantCulture)
            );
        }

        Func<double> number = Number(row, column);
        if (column.Type is not KeyDataViewType)
            return () => number() is var value && double.IsNaN(value) ? null : (value + 0.0).ToString(CultureInfo.InvariantCulture);
        string[] names = Names(column, "KeyValues");
        return () =>
            number() is var key && key == 0 ? null
            : key <= names.Length ? names[(int)key - 1]
            : (key - 1).ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>An annotation that lists values, as the names of levels; none if the column lacks it.</summary>
    public static string[] Names(DataViewSchema.Column column, string kind) =>
        (column.Annotations.Schema.GetColumnOrNull(kind)?.Type as VectorDataViewType)?.ItemType switch
        {
            TextDataViewType => Annotation<ReadOnlyMemory<char>>(column, kind),
            { } type when IsNumber(type) => Converting(type, new NameReader(column, kind)),
            _ => [],
        };

    private static string[] Annotation<T>(DataViewSchema.Column column, string kind)
    {
        VBuffer<T> values = default;
        column.Annotations.GetValue(kind, ref values);
        return [.. values.DenseValues().Select(value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "")];
    }

    private static Func<TResult> Mapped<T, TResult>(DataViewRow row, DataViewSchema.Column column, Func<T, TResult> map)
    {
        ValueGetter<T> getter = row.GetGetter<T>(column);
        T value = default!;
        return () =>
        {
            getter(ref value);
            return map(value);
        };
    }

    private static TResult Converting<TResult>(DataViewType type, IReader<TResult> reader) =>
        Type.GetTypeCode(type.RawType) switch
        {
            TypeCode.Single => reader.Read<float>(value => value),
            TypeCode.Double => reader.Read<double>(value => value),
            TypeCode.Boolean => reader.Read<bool>(value => value ? 1 : 0),
            TypeCode.SByte => reader.Read<sbyte>(value => value),
            TypeCode.Byte => reader.Read<byte>(value => value),
            TypeCode.Int16 => reader.Read<short>(value => value),
            TypeCode.UInt16 => reader.Read<ushort>(value => value),
            TypeCode.Int32 => reader.Read<int>(value => value),
            TypeCode.UInt32 => reader.Read<uint>(value => value),
            TypeCode.Int64 => reader.Read<long>(value => value),
            TypeCode.UInt64 => reader.Read<ulong>(value => value),
            TypeCode.DateTime => reader.Read<DateTime>(Days),
            _ when type is DateTimeOffsetDataViewType => reader.Read<DateTimeOffset>(value => Days(value.UtcDateTime)),
            _ => reader.Read<TimeSpan>(value => value.TotalDays),
        };

    private static double Days(DateTime date) => date == default ? double.NaN : (date - new DateTime(1899, 12, 30)).TotalDays;

    private interface IReader<out TResult>
    {
        TResult Read<T>(Func<T, double> convert);
    }

    private sealed class ScalarReader(DataViewRow row, DataViewSchema.Column column) : IReader<Func<double>>
    {
        public Func<double> Read<T>(Func<T, double> convert) => Mapped(row, column, convert);
    }

    private sealed class NameReader(DataViewSchema.Column column, string kind) : IReader<string[]>
    {
        public string[] Read<T>(Func<T, double> convert) => Annotation<T>(column, kind);
    }

    private sealed class VectorReader(DataViewRow row, DataViewSchema.Column column) : IReader<ValueGetter<VBuffer<double>>>
    {
        public ValueGetter<VBuffer<double>> Read<T>(Func<T, double> convert)
        {
            ValueGetter<VBuffer<T>> getter = row.GetGetter<VBuffer<T>>(column);
            VBuffer<T> source = default;
            return (ref VBuffer<double> destination) =>
            {
                getter(ref source);
                ReadOnlySpan<T> values = source.GetValues();
                VBufferEditor<double> editor = VBufferEditor.Create(ref destination, source.Length, values.Length);
                for (int i = 0; i < values.Length; i++)
                    editor.Values[i] = convert(values[i]);
                if (!source.IsDense)
                    source.GetIndices().CopyTo(editor.Indices);
                destination = editor.Commit();
            };
        }
    }
}
