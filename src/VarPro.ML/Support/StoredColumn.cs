using System.Globalization;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Support;

/// <summary>A copy in memory of one column of a view, of any of ML.NET's plain types or a vector of one.</summary>
internal abstract class StoredColumn(DataViewSchema.Column column)
{
    public DataViewSchema.Column Column => column;

    /// <summary>About how much memory it takes.</summary>
    public abstract double Bytes { get; }

    /// <summary>An empty copy of each column that can be named and stored.</summary>
    public static StoredColumn[] For(IEnumerable<DataViewSchema.Column> columns) =>
        [.. columns.Where(column => !column.IsHidden && Getters.ItemType(column.Type) is PrimitiveDataViewType).Select(For)];

    /// <summary>Gives the action that adds the row's current value.</summary>
    public abstract Action Open(DataViewRow row);

    public abstract void Keep(Predicate<int> stays);

    public abstract void AddBlank();

    /// <param name="row">Gives the current row.</param>
    public abstract Delegate Getter(Func<int> row);

    private static StoredColumn For(DataViewSchema.Column column)
    {
        Type kind = column.Type is VectorDataViewType ? typeof(Vectors<>) : typeof(Scalars<>);
        return (StoredColumn)Activator.CreateInstance(kind.MakeGenericType(Getters.ItemType(column.Type).RawType), column)!;
    }

    private abstract class Listed<T>(DataViewSchema.Column column) : StoredColumn(column)
    {
        private double _bytes;

        public override double Bytes => _bytes;

        protected List<T> Values { get; private set; } = [];

        public override void Keep(Predicate<int> stays)
        {
            int before = Values.Count;
            Values = [.. Values.Where((_, row) => stays(row))];
            _bytes *= Values.Count / (double)before;
        }

        protected void Add(T value, int bytesBehindIt)
        {
            Values.Add(value);
            _bytes += Unsafe.SizeOf<T>() + bytesBehindIt;
        }
    }

    private sealed class Scalars<T>(DataViewSchema.Column column) : Listed<T>(column)
    {
        public override Action Open(DataViewRow row)
        {
            ValueGetter<T> read = row.GetGetter<T>(Column);
            T value = default!;
            return () =>
            {
                read(ref value);
                Add(value, value is ReadOnlyMemory<char> text ? sizeof(char) * text.Length : 0);
            };
        }

        /// <summary>ML.NET cannot encode a key that is missing in every row.</summary>
        public override void AddBlank() =>
            Add(Column.Type is KeyDataViewType ? (T)Convert.ChangeType(1, typeof(T), CultureInfo.InvariantCulture) : default!, 0);

        public override Delegate Getter(Func<int> row) => (ValueGetter<T>)((ref T value) => value = Values[row()]);
    }

    private sealed class Vectors<T>(DataViewSchema.Column column) : Listed<VBuffer<T>>(column)
    {
        public override Action Open(DataViewRow row)
        {
            ValueGetter<VBuffer<T>> read = row.GetGetter<VBuffer<T>>(Column);
            VBuffer<T> buffer = default;
            return () =>
            {
                read(ref buffer);
                VBuffer<T> copy = default;
                buffer.CopyTo(ref copy);
                Add(copy, copy.GetValues().Length * (Unsafe.SizeOf<T>() + (copy.IsDense ? 0 : sizeof(int))));
            };
        }

        public override void AddBlank() => Add(new VBuffer<T>(((VectorDataViewType)Column.Type).Size, 0, [], []), 0);

        public override Delegate Getter(Func<int> row) =>
            (ValueGetter<VBuffer<T>>)((ref VBuffer<T> value) => Values[row()].CopyTo(ref value));
    }
}
