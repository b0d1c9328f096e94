using System.Buffers;
using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>
/// Joins a slot's segments on one scale. The bins cannot be placed sooner, as the first rows of a sorted table say little of
/// the rest. A fine bin moves whole, so a value close to an edge can land on its other side.
/// </summary>
internal static class SegmentMerge
{
    public static BinnedColumn Of(string name, List<Segment> segments, int rows, bool mayBeSparse)
    {
        (double[] values, int[] counts) = Tally(segments, rows);
        int zero = Array.IndexOf(values, 0);
        if (mayBeSparse && zero >= 0 && NumberBuilder.IsSparse(rows - counts[zero], rows))
        {
            counts[zero] = 0;
            return Sparse(name, segments, rows, Spread(values, counts));
        }

        // A column of few values keeps a bin for each, however rare.
        var scale = BinScale.Quantiles(name, [.. Spread(values, counts), .. values.Length <= BinScale.MaxEdges + 1 ? values : []], true);
        var bins = new byte[rows];
        Array.Fill(bins, scale.BinOf(0));
        segments.ForEach(segment => segment.Rebin(scale, bins));
        return BinnedColumn.Dense(scale, bins);
    }

    private static BinnedColumn Sparse(string name, List<Segment> segments, int rows, double[] filled)
    {
        // Zero gets a bin of its own, and the filled values a few more: there are seldom enough for many.
        var edges = new SortedSet<double> { -double.Epsilon, 0 };
        for (int quarter = 1; quarter < 4 && filled.Length > 3; quarter++)
            edges.Add(filled[quarter * filled.Length / 4]);
        if (filled is [< 0, ..])
            edges.Add(filled.Last(value => value < 0));
        BinScale scale = BinScale.Numeric(name, [.. edges]).WithTails(filled);
        int count = 0;
        foreach (Segment segment in segments)
        {
            foreach (byte bin in segment.Bins)
                count += segment.Values[bin] != 0 ? 1 : 0;
        }
        var sparseRows = new int[count];
        var bins = new byte[count];
        int next = 0;
        foreach (Segment segment in segments)
        {
            Span<byte> fine = segment.Bins;
            for (int entry = 0; entry < fine.Length; entry++)
            {
                if (segment.Values[fine[entry]] is var value && value == 0)
                    continue;
                sparseRows[next] = segment.RowOf(entry);
                bins[next++] = scale.BinOf(value);
            }
        }
        return BinnedColumn.Sparse(scale, sparseRows, bins, scale.BinOf(0), rows);
    }

    /// <summary>The distinct values that are not missing, ascending, and the rows of each.</summary>
    [MethodImpl(Jit.Hot)]
    private static (double[] Values, int[] Counts) Tally(List<Segment> segments, int rows)
    {
        int most = 1 + segments.Sum(segment => segment.Values.Length);
        (double[] values, int[] counts) = (ArrayPool<double>.Shared.Rent(most), ArrayPool<int>.Shared.Rent(most));
        int entries = 0;
        Span<int> ofBin = stackalloc int[256];
        foreach (Segment segment in segments)
        {
            ofBin.Clear();
            foreach (byte bin in segment.Bins)
                ofBin[bin]++;
            for (int bin = 1; bin < segment.Values.Length; bin++)
            {
                if (ofBin[bin] > 0)
                    (values[entries], counts[entries++]) = (segment.Values[bin], ofBin[bin]);
            }
            rows -= segment.Count;
        }
        if (rows > 0)
            (values[entries], counts[entries++]) = (0, rows);
        Array.Sort(values, counts, 0, entries);

        int distinct = 0;
        for (int entry = 0; entry < entries; entry++)
        {
            if (distinct > 0 && values[entry] == values[distinct - 1])
                counts[distinct - 1] += counts[entry];
            else
                (values[distinct], counts[distinct++]) = (values[entry], counts[entry]);
        }
        (double[], int[]) tally = (values[..distinct], counts[..distinct]);
        ArrayPool<double>.Shared.Return(values);
        ArrayPool<int>.Shared.Return(counts);
        return tally;
    }

    /// <summary>Evenly spaced quantiles of the values.</summary>
    private static double[] Spread(double[] values, int[] counts)
    {
        long total = counts.Sum();
        var sample = new double[Math.Min(total, TableReader.SampleRows)];
        long passed = 0;
        for (int place = 0, value = -1; place < sample.Length; place++)
        {
            while (passed <= (2 * place + 1) * total / (2 * sample.Length))
                passed += counts[++value];
            sample[place] = values[value];
        }
        return sample;
    }
}
