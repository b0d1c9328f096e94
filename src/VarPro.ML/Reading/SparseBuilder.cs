using VarPro.ML.Data;
using VarPro.ML.Running;

namespace VarPro.ML.Reading;

/// <summary>A slot that is mostly zero. Only its other rows are stored.</summary>
internal sealed class SparseBuilder : ColumnBuilder
{
    private readonly NumberBlock _block;
    private readonly int _slot;
    private readonly BinScale _scale;
    private readonly double _density;
    private List<int> _rows = [];
    private List<byte> _bins = [];
    private int _rowCount;

    public SparseBuilder(int variable, string name, NumberBlock sample, int slot, Span<double> filled)
        : base(variable)
    {
        (_block, _slot, _density) = (sample, slot, filled.Length / (double)sample.Rows);
        // Zero gets a bin of its own, and the filled values a few more: there are seldom enough for many.
        ReadOnlySpan<double> sorted = RadixSort.SortPresent(filled);
        var edges = new SortedSet<double> { -double.Epsilon, 0 };
        for (int quarter = 1; quarter < 4 && sorted.Length > 3; quarter++)
            edges.Add(sorted[quarter * sorted.Length / 4]);
        _scale = BinScale.Numeric(name, [.. edges]);
    }

    // Five bytes an entry, in lists that double.
    public override double BytesPerRow => 10 * _density;

    public override void Begin(int rows) => _rowCount = rows;

    public override void Append(int firstRow, BlockScratch scratch)
    {
        int filled = _block.GatherFilled(_slot, scratch.Rows, scratch.Values);
        for (int i = 0; i < filled; i++)
        {
            _rows.Add(firstRow + scratch.Rows[i]);
            _bins.Add(_scale.BinOf(scratch.Values[i]));
        }
    }

    public override BinnedColumn Finish()
    {
        var column = BinnedColumn.Sparse(_scale, [.. _rows], [.. _bins], _scale.BinOf(0), _rowCount);
        (_rows, _bins) = ([], []);
        return column;
    }
}
