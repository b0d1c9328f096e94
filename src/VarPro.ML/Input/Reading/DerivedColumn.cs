namespace VarPro.ML.Input;

internal delegate byte BinFunction(ReadOnlySpan<double> values);

/// <summary>A column computed from the exact values of some slots, for rules whose boundaries are not our bin edges.</summary>
internal sealed record DerivedColumn(BinScale Scale, int Variable, (int Source, int Slot)[] Inputs, BinFunction BinOf);

internal sealed class DerivedBuilder(DerivedColumn column, SourceBlock[] blocks) : ColumnBuilder
{
    private List<byte> _bins = [];

    public override double Bytes => _bins.Count;

    public override void Append(Chunk chunk, BlockScratch scratch)
    {
        int width = column.Inputs.Length;
        double[] values = width == 1 ? scratch.Values : new double[chunk.Rows * width];
        for (int input = 0; input < width; input++)
        {
            ((NumberBlock)blocks[column.Inputs[input].Source]).Gather(column.Inputs[input].Slot, scratch.Values);
            for (int row = 0; row < chunk.Rows; row++)
                values[row * width + input] = scratch.Values[row];
        }
        _bins.Capacity = _bins.Count + chunk.Rows;
        for (int row = 0; row < chunk.Rows; row++)
            _bins.Add(column.BinOf(values.AsSpan(row * width, width)));
    }

    public override void Keep(KeptRows kept) => kept.Compact(_bins);

    public override BinnedColumn Finish(int rows)
    {
        byte[] bins = [.. _bins];
        _bins = [];
        return BinnedColumn.Dense(column.Scale, bins);
    }
}
