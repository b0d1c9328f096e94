using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>
/// Names the runs of slots that hashing left nameless. The schema shows which columns could be behind one, but not the order
/// in which they were concatenated, so the first rows decide among them.
/// </summary>
internal static class HashedNames
{
    private const int MostRowsCompared = 2000;

    public static OneHotRun[] Complete(IDataView data, SourceColumn source, OneHotRun[] runs)
    {
        Dictionary<OneHotRun, List<DataViewSchema.Column>> suspects = runs.Where(run => run.Name.Length == 0)
            .ToDictionary(run => run, run => data.Schema.Where(column => CouldBeBehind(column, source, run)).ToList());
        if (suspects.Values.Any(columns => columns.Count > 0))
            Eliminate(data, source, suspects);
        return Array.ConvertAll(runs, run => run.Name.Length > 0 ? run
            : suspects[run].DistinctBy(column => column.Name).ToArray() is [var only] ? run with { Name = only.Name }
            : run.Count == source.Width && WasHashedInPlace(data.Schema, source) ? run with { Name = source.Name }
            : run with { Name = Invariant($"{source.Name}[{run.First}..{run.End - 1}]") });
    }

    private static bool CouldBeBehind(DataViewSchema.Column column, SourceColumn source, OneHotRun run) =>
        column.Index != source.Column.Index
        && column.Type is VectorDataViewType vector
        && vector.Size == run.Count
        && Getters.IsNumber(vector.ItemType)
        && OneHotRuns.IsOneRun(column);

    private static bool WasHashedInPlace(DataViewSchema schema, SourceColumn source) =>
        schema.Any(column => column.Name == source.Name && column.Type is not (VectorDataViewType or KeyDataViewType));

    private static void Eliminate(IDataView data, SourceColumn source, Dictionary<OneHotRun, List<DataViewSchema.Column>> suspects)
    {
        DataViewSchema.Column[] columns = [source.Column, .. suspects.Values.SelectMany(some => some).DistinctBy(column => column.Index)];
        using DataViewRowCursor cursor = data.GetRowCursor(columns);
        Dictionary<int, ValueGetter<VBuffer<double>>> getters = columns.ToDictionary(
            column => column.Index,
            column => Getters.Numbers(cursor, column)
        );
        VBuffer<double> vector = default;
        while (cursor.MoveNext())
        {
            Dictionary<int, int[]> filled = getters.ToDictionary(
                getter => getter.Key,
                getter =>
                {
                    getter.Value(ref vector);
                    return vector.Items().Where(item => item.Value != 0).Select(item => item.Key).ToArray();
                }
            );
            foreach ((OneHotRun run, List<DataViewSchema.Column> possible) in suspects)
            {
                int[] inRun =
                [
                    .. filled[source.Column.Index].Where(slot => slot >= run.First && slot < run.End).Select(slot => slot - run.First),
                ];
                possible.RemoveAll(column => !filled[column.Index].SequenceEqual(inRun));
            }
            if (cursor.Position >= MostRowsCompared || suspects.Values.All(possible => possible.Count <= 1))
                return;
        }
    }
}
