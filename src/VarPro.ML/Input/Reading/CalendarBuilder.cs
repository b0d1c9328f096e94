namespace VarPro.ML.Input;

/// <summary>One part of a date, such as its weekday. It is left blank unless it varies and comes round again.</summary>
internal sealed class CalendarBuilder(string name, NumberBlock block, CalendarPart part) : ColumnBuilder
{
    private readonly List<byte> _bins = [];
    private double _first = double.PositiveInfinity;
    private double _last = double.NegativeInfinity;

    public override double Bytes => _bins.Count;

    public override ColumnOrigin OriginAt(int source, int slot) => new(source, slot) { Part = part };

    public override void Append(Chunk chunk, BlockScratch scratch)
    {
        block.Gather(0, scratch.Values);
        foreach (double days in scratch.Values.AsSpan(0, chunk.Rows))
        {
            _bins.Add(Calendar.BinOf(part, days));
            _first = double.MinNumber(_first, days);
            _last = double.MaxNumber(_last, days);
        }
    }

    public override void Keep(KeptRows kept) => kept.Compact(_bins);

    public override BinnedColumn Finish(int rows)
    {
        bool varies = _bins.Where(bin => bin != BinnedColumn.MissingBin).Distinct().Skip(1).Any();
        bool repeats = Calendar.IsDate(_last) && _last - _first > Calendar.PeriodOf(part);
        return BinnedColumn.Dense(Calendar.ScaleOf(part, name), varies && repeats ? [.. _bins] : new byte[rows]);
    }
}
