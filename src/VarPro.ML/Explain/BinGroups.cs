using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Explain;

/// <summary>
/// A column's bins in groups: missing values as group 0, and then each category, or runs of numbers with about equal rows.
/// </summary>
/// <param name="OfBin">Each bin's group.</param>
/// <param name="Values">By group of numbers, a value of the column near its middle.</param>
internal sealed record BinGroups(byte[] OfBin, List<double> Values)
{
    public int Count => OfBin.Max() + 1;

    public static BinGroups Of(BinnedColumn column, int rows, int most)
    {
        var groups = new BinGroups(new byte[column.BinCount], [double.NaN]);
        int[] counts = column.Counts(rows);
        bool isEach = column.IsCategorical || column.OccupiedBins <= most;
        double share = (rows - column.MissingRows) / (double)most;
        for (int first = 1, end; first < counts.Length; first = end)
        {
            int total = counts[first];
            for (
                end = first + 1;
                end < counts.Length
                    && !column.IsCategorical
                    && (total == 0 || counts[end] == 0 || (!isEach && total + counts[end] / 2.0 < share));
                end++
            )
            {
                total += counts[end];
            }

            groups.OfBin.AsSpan(first..end).Fill((byte)groups.Values.Count);
            groups.Values.Add(column.IsCategorical ? double.NaN : column.Scale.ValueOf(MiddleBin(counts, first, end, total)));
        }
        return groups;
    }

    /// <summary>The rarest categories share the last group, so that there are no more groups than asked for.</summary>
    public static BinGroups Few(BinnedColumn column, int rows, int most)
    {
        if (!column.IsCategorical)
            return Of(column, rows, most);
        int[] byRows = Indices.Descending(Array.ConvertAll(column.Counts(rows), count => (double)count));
        var groups = new BinGroups(new byte[column.BinCount], []);
        for (int place = 0; place < byRows.Length; place++)
            groups.OfBin[byRows[place]] = (byte)Math.Min(place, most);
        return groups;
    }

    /// <summary>The filled bin whose upper edge comes closest to halving the group.</summary>
    private static int MiddleBin(int[] counts, int first, int end, int total)
    {
        int middle = first;
        double closest = double.MaxValue;
        for (int bin = first, below = 0; bin < end; bin++)
        {
            below += counts[bin];
            if (counts[bin] > 0 && Math.Abs(below - total / 2.0) is var distance && distance < closest)
                (middle, closest) = (bin, distance);
        }
        return middle;
    }
}
