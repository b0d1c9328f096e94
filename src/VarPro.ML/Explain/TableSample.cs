using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Explain;

/// <summary>What a result holds of the training table until its details are made: some rows of some variables.</summary>
/// <param name="Table">The table. The columns of all other variables are blank.</param>
/// <param name="Target">Its target.</param>
/// <param name="Rows">Where its rows are in the whole table, ascending.</param>
internal sealed record TableSample(BinnedTable Table, Target Target, int[] Rows)
{
    public static TableSample Of(HashSet<int> variables, Target target, WorkerPool workers)
    {
        (int[] rows, float[] weights, _) = RowSample.Of(workers.Table, target, WorkerPool.MostRowsInTree, .., workers.Context);
        float mean = weights.Average();
        weights = Array.ConvertAll(weights, weight => weight / mean);

        // Encoding again for each split would need every row. In a large table one row's label hardly reaches back to it.
        bool isWhole = rows.Length == workers.Table.Rows;
        BinnedTable whole = isWhole ? workers.Table : workers.Table.TaughtBy(_ => true, workers.Context.Cancellation);
        int[] placeOfRow = whole.HasSparseColumns ? Indices.PlacesOf(rows, whole.Rows) : [];
        var blank = BinnedColumn.Dense(BinScale.Numeric("", [0]), new byte[rows.Length]);
        BinnedColumn Sampled(BinnedColumn column, int index) =>
            index >= whole.OwnColumns || !variables.Contains(whole.VariableOfColumn[index]) ? blank
            : isWhole ? column
            : column.Among(rows, placeOfRow);
        var table = new BinnedTable(rows.Length, [.. whole.Columns.Select(Sampled)], whole.VariableOfColumn, whole.Variables)
        {
            OwnColumns = whole.OwnColumns,
            Weights = weights,
            Units = isWhole ? whole.Units : whole.Units.Among(rows),
            Encoder = isWhole ? whole.Encoder : null,
        };
        return new TableSample(table, isWhole ? target : target.Among(rows, weights), rows);
    }
}
