using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Support;

/// <summary>Adds columns that are computed from each row. ML.NET's own base classes for this cannot be derived from.</summary>
internal sealed class ColumnAdder : IRowToRowMapper
{
    private readonly DataViewSchema.Column[] _sources;
    private readonly Func<DataViewRow, Delegate[]> _gettersOf;

    /// <param name="schema">The input's schema.</param>
    /// <param name="sources">Its columns that the new ones need.</param>
    /// <param name="added">The new columns.</param>
    /// <param name="gettersOf">Makes a getter for each of them.</param>
    public ColumnAdder(
        DataViewSchema schema,
        DataViewSchema.Column[] sources,
        DataViewSchema.DetachedColumn[] added,
        Func<DataViewRow, Delegate[]> gettersOf
    )
    {
        var output = new DataViewSchema.Builder();
        output.AddColumns(schema);
        output.AddColumns(added);
        InputSchema = schema;
        OutputSchema = output.ToSchema();
        _sources = sources;
        _gettersOf = gettersOf;
    }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns) =>
        dependingColumns.SelectMany(column => IsAdded(column) ? _sources : [InputSchema[column.Index]]).DistinctBy(column => column.Index);

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        new Cursor(this, input, activeColumns);

    public IDataView Transform(IDataView input) => new View(this, input);

    private bool IsAdded(DataViewSchema.Column column) => column.Index >= InputSchema.Count;

    private sealed class View(ColumnAdder adder, IDataView input) : IDataView
    {
        public bool CanShuffle => input.CanShuffle;

        public DataViewSchema Schema => adder.OutputSchema;

        public long? GetRowCount() => input.GetRowCount();

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column>? columnsNeeded, Random? rand = null) =>
            new Cursor(adder, input.GetRowCursor(adder.GetDependencies(columnsNeeded ?? []), rand), columnsNeeded ?? []);

        public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column>? columnsNeeded, int n, Random? rand = null) =>
            Array.ConvertAll(input.GetRowCursorSet(adder.GetDependencies(columnsNeeded ?? []), n, rand), DataViewRowCursor (cursor) =>
                new Cursor(adder, cursor, columnsNeeded ?? [])
            );
    }

    /// <summary>It serves as a plain row too, over an input that is one.</summary>
    private sealed class Cursor(ColumnAdder adder, DataViewRow input, IEnumerable<DataViewSchema.Column> active) : DataViewRowCursor
    {
        private readonly Delegate[]? _getters = active.Any(adder.IsAdded) ? adder._gettersOf(input) : null;

        public override long Position => input.Position;

        public override long Batch => input.Batch;

        public override DataViewSchema Schema => adder.OutputSchema;

        public override bool MoveNext() => ((DataViewRowCursor)input).MoveNext();

        public override ValueGetter<DataViewRowId> GetIdGetter() => input.GetIdGetter();

        public override bool IsColumnActive(DataViewSchema.Column column) =>
            adder.IsAdded(column) ? _getters is not null : input.IsColumnActive(adder.InputSchema[column.Index]);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            !adder.IsAdded(column)
                ? input.GetGetter<TValue>(adder.InputSchema[column.Index])
                : _getters?[column.Index - adder.InputSchema.Count] as ValueGetter<TValue>
                    ?? throw new InvalidOperationException(
                        $"The column '{column.Name}' is not active, or is not of type {typeof(TValue)}."
                    );

        protected override void Dispose(bool disposing)
        {
            input.Dispose();
            base.Dispose(disposing);
        }
    }
}
