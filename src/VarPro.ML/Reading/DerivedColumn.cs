using VarPro.ML.Data;

namespace VarPro.ML.Reading;

internal delegate byte BinFunction(ReadOnlySpan<double> values);

/// <summary>A column computed from the exact values of some slots, for rules whose boundaries are not our bin edges.</summary>
internal sealed record DerivedColumn(BinScale Scale, int Variable, (int Source, int Slot)[] Inputs, BinFunction BinOf);

internal sealed class DerivedBuilder(DerivedColumn column, SourceBlock[] blocks) : ColumnBuilder(column.Variable)
{
    public override void Append(int firstRow, BlockScratch scratch)
    {
        int rows = blocks[0].Rows,
            width = column.Inputs.Length;
        var values = new double[rows * width];
        for (int input = 0; input < width; input++)
        {
            ((NumberBlock)blocks[column.Inputs[input].Source]).Gather(column.Inputs[input].Slot, scratch.Values);
            for (int row = 0; row < rows; row++)
                values[row * width + input] = scratch.Values[row];
        }
        for (int row = 0; row < rows; row++)
            Bins[firstRow + row] = column.BinOf(values.AsSpan(row * width, width));
    }

    public override BinnedColumn Finish() => BinnedColumn.Dense(column.Scale, Bins);
}
