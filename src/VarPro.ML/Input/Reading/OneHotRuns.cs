using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Input;

/// <summary>Slots that encode one categorical column.</summary>
internal sealed record OneHotRun(string Name, int First, int Count)
{
    public int End => First + Count;
}

/// <summary>Finds the runs of slots in a vector that encode one categorical column each.</summary>
internal static class OneHotRuns
{
    private const string Ranges = "CategoricalSlotRanges";

    /// <summary>The runs, ascending. One whose slots have no names, as after hashing, has an empty name.</summary>
    public static OneHotRun[] Find(DataViewSchema schema, SourceColumn source)
    {
        var runs = new List<OneHotRun>();
        int[] ranges = RangesOf(source.Column);
        for (int i = 0; i + 1 < ranges.Length; i += 2)
        {
            var run = new OneHotRun("", ranges[i], ranges[i + 1] - ranges[i] + 1);
            if (run.First >= (runs.Count == 0 ? 0 : runs[^1].End) && run.Count > 0 && run.End <= source.Width)
                runs.Add(run with { Name = SourceName(schema, source, run) });
        }

        // Normalizers drop the ranges, but Concatenate's "Source.Level" names still lead back to the encoded column.
        foreach ((int slot, string name) in ranges.Length == 0 ? source.NamedSlots : [])
        {
            foreach (string prefix in runs.Count > 0 && slot < runs[^1].End ? [] : Prefixes(name))
            {
                if (
                    schema.GetColumnOrNull(prefix) is { Type: VectorDataViewType { Size: var count } } encoded
                    && IsOneRun(encoded)
                    && AllStartWith(source, new OneHotRun(prefix, slot, count), prefix)
                )
                {
                    runs.Add(new OneHotRun(prefix, slot, count));
                    break;
                }
            }
        }
        return [.. runs];
    }

    public static bool IsOneRun(DataViewSchema.Column column) => RangesOf(column).Length == 2;

    private static int[] RangesOf(DataViewSchema.Column column)
    {
        if (
            column.Annotations.Schema.GetColumnOrNull(Ranges)?.Type is not VectorDataViewType { ItemType.RawType: var item }
            || item != typeof(int)
        )
        {
            return [];
        }

        VBuffer<int> ranges = default;
        column.Annotations.GetValue(Ranges, ref ranges);
        return [.. ranges.DenseValues()];
    }

    /// <summary>Names and levels can both hold dots, so a shared prefix that is a column of the schema wins.</summary>
    private static string SourceName(DataViewSchema schema, SourceColumn source, OneHotRun run)
    {
        string first = source.OwnNameOf(run.First);
        if (first.Length == 0)
            return "";
        string[] shared = [.. Prefixes(first).TakeWhile(prefix => AllStartWith(source, run, prefix))];
        return shared.LastOrDefault(prefix => schema.GetColumnOrNull(prefix) is not null)
            ?? (run.Count == source.Width ? source.Name : shared.FirstOrDefault(first.Split('[')[0]));
    }

    private static IEnumerable<string> Prefixes(string name)
    {
        for (int dot = name.IndexOf('.', 1); dot > 0; dot = name.IndexOf('.', dot + 1))
            yield return name[..dot];
    }

    private static bool AllStartWith(SourceColumn source, OneHotRun run, string prefix) =>
        Enumerable.Range(run.First, run.Count).All(slot => source.OwnNameOf(slot).StartsWith(prefix + ".", StringComparison.Ordinal));
}
