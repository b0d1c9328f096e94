using System.Text.RegularExpressions;

namespace VarPro.ML.Input;

/// <summary>A numeric slot in quantile bins: a byte a row or, if it is mostly zero, its other rows alone.</summary>
internal sealed class NumberBuilder(string name, NumberBlock block, int slot) : ColumnBuilder
{
    // An entry's row and bin, and as much again while it is merged.
    private const int BytesPerEntry = 10;

    // A short chunk gets fewer fine bins, as each costs as much as this many of its rows.
    private const int RowsPerFineBin = 8;

    private List<Segment> _segments = [];
    private Spool<byte> _spool = new();

    // A table that came in one chunk needs no merging.
    private BinnedColumn? _whole;

    // Null unless the column may be an id.
    private HashSet<double>? _integersSeen;

    public override double Bytes =>
        _segments.Sum(segment => (segment.Rows is null ? 1.0 : BytesPerEntry) * segment.Count) + (_whole?.Bins.Length ?? 0);

    public override FeatureStatus? Suspicion => _integersSeen is null ? null : FeatureStatus.Identifier;

    public static bool IsSparse(int filled, int rows) => 10L * filled < rows;

    public override void Append(Chunk chunk, BlockScratch scratch)
    {
        if (block.MayBeSparse && block.GatherFilled(slot, scratch.Rows, scratch.Values) is var filled && IsSparse(filled, chunk.Rows))
        {
            _integersSeen = null;
            if (filled > 0)
                AppendEntries(chunk, scratch.Rows[..filled], scratch.Values.AsSpan(0, filled), scratch.Sample);
            return;
        }

        Span<double> values = scratch.Values.AsSpan(0, chunk.Rows);
        Span<double> sample = scratch.Sample.AsSpan(0, chunk.Sample.Length);
        block.Gather(slot, values);
        for (int place = 0; place < sample.Length; place++)
            sample[place] = values[chunk.Sample[place]];
        if (chunk.FirstRow == 0 && AreDistinctIntegers(sample) && IsNameOfAnId(name))
            _integersSeen = [];
        for (int row = 0; row < values.Length && _integersSeen is not null; row++)
            _integersSeen = _integersSeen.Add(values[row]) ? _integersSeen : null;

        int edges = chunk.IsWhole ? BinScale.MaxEdges : Math.Clamp(chunk.Rows / RowsPerFineBin, BinScale.MaxEdges, BinScale.MaxFineEdges);
        var scale = BinScale.Quantiles(name, sample, sample.Length == values.Length, edges);
        if (!chunk.IsWhole)
        {
            _segments.Add(Segment.Of(chunk.FirstRow, null, values, scale, _spool));
            return;
        }
        var bins = new byte[values.Length];
        scale.BinAll(values, bins);
        _whole = BinnedColumn.Dense(scale, bins);
    }

    public override void Keep(KeptRows kept)
    {
        using Spool<byte> before = _spool;
        _spool = new Spool<byte>();
        _segments = _segments.ConvertAll(segment => segment.Thinned(kept, _spool));
        _whole = _whole is null ? null : BinnedColumn.Dense(_whole.Scale, [.. _whole.Bins.Where((_, row) => kept.Contains(row))]);
    }

    public override BinnedColumn Finish(int rows)
    {
        BinnedColumn column = _whole ?? SegmentMerge.Of(name, _segments, rows, block.MayBeSparse);
        Dispose();
        return column;
    }

    public override void Dispose()
    {
        _segments = [];
        _spool.Dispose();
        base.Dispose();
    }

    private void AppendEntries(Chunk chunk, int[] rows, ReadOnlySpan<double> values, Span<double> sample)
    {
        for (int entry = 0; entry < rows.Length; entry++)
            rows[entry] += chunk.FirstRow;
        sample = sample[..Math.Min(sample.Length, values.Length)];
        for (int place = 0; place < sample.Length; place++)
            sample[place] = values[(int)((long)place * values.Length / sample.Length)];
        _segments.Add(Segment.Of(chunk.FirstRow, rows, values, BinScale.Quantiles(name, sample, sample.Length == values.Length), _spool));
    }

    private static bool AreDistinctIntegers(ReadOnlySpan<double> values)
    {
        HashSet<double>? seen = null;
        foreach (double value in values)
        {
            if (value != Math.Floor(value) || !(seen ??= []).Add(value))
                return false;
        }
        return values.Length >= LevelBuilder.FewestRowsToJudge;
    }

    // Distinct integers alone could be prices, so the name must say it too.
    private static bool IsNameOfAnId(string name) =>
        Regex.IsMatch(
            name,
            @"(^|[\W_])(?i:p?id|index|row|rownames?|row[\W_]?(id|no|num|number))$|[a-z](Id|ID)$|^(?i:unnamed\b.*|__index_level_[0-9]+__|id[\W_].*)$",
            RegexOptions.CultureInvariant
        );
}
