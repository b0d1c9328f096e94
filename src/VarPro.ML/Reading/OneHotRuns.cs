using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Reading;

/// <summary>Finds the runs of slots in a vector that encode one categorical column each.</summary>
internal static class OneHotRuns
{
    private const string Ranges = "CategoricalSlotRanges";

    /// <summary>The runs by their first slot.</summary>
    public static Dictionary<int, (string Name, int Count)> Find(DataViewSchema schema, DataViewSchema.Column column, string[] slotNames)
    {
        var runs = new Dictionary<int, (string Name, int Count)>();
        int[] ranges = RangesOf(column);
        for (int i = 0; i + 1 < ranges.Length; i += 2)
        {
            int first = ranges[i],
                count = ranges[i + 1] - first + 1;
            if (first >= 0 && count > 0 && first + count <= slotNames.Length)
                runs[first] = (SourceName(schema, column, slotNames.AsSpan(first, count)), count);
        }
        // Normalizers drop the ranges, but Concatenate's "Source.Level" names still lead back to the encoded column.
        for (int slot = 0; ranges.Length == 0 && slot < slotNames.Length; slot++)
        {
            foreach (string prefix in Prefixes(slotNames[slot]))
            {
                if (
                    schema.GetColumnOrNull(prefix) is not { Type: VectorDataViewType { Size: var count } } source
                    || RangesOf(source).Length != 2
                )
                {
                    continue;
                }

                if (slot + count > slotNames.Length || !AllStartWith(slotNames.AsSpan(slot, count), prefix))
                    continue;
                runs[slot] = (prefix, count);
                slot += count - 1;
                break;
            }
        }
        return runs;
    }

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
    private static string SourceName(DataViewSchema schema, DataViewSchema.Column column, ReadOnlySpan<string> slotNames)
    {
        string? shortest = null,
            known = null;
        foreach (string prefix in Prefixes(slotNames[0]))
        {
            if (!AllStartWith(slotNames, prefix))
                break;
            shortest ??= prefix;
            known = schema.GetColumnOrNull(prefix) is null ? known : prefix;
        }
        return known ?? (slotNames.Length == FeatureLayout.WidthOf(column) ? column.Name : shortest ?? slotNames[0].Split('[')[0]);
    }

    private static IEnumerable<string> Prefixes(string name)
    {
        for (int dot = name.IndexOf('.', 1); dot > 0; dot = name.IndexOf('.', dot + 1))
            yield return name[..dot];
    }

    private static bool AllStartWith(ReadOnlySpan<string> names, string prefix)
    {
        foreach (string name in names)
        {
            if (name.Length <= prefix.Length || name[prefix.Length] != '.' || !name.StartsWith(prefix, StringComparison.Ordinal))
                return false;
        }
        return true;
    }
}
