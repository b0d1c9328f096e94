using VarPro.ML.Data;

namespace VarPro.ML.Reading;

/// <summary>Room for one slot of one block. One per worker.</summary>
internal sealed class BlockScratch(int rows)
{
    public double[] Values { get; } = new double[rows];

    public int[] Rows { get; } = new int[rows];
}

/// <summary>Fills one binned column, block after block.</summary>
internal abstract class ColumnBuilder(int variable)
{
    public int Variable => variable;

    public virtual double BytesPerRow => 1;

    /// <summary>Once every row is read, whether the column looks like an id or free text.</summary>
    public virtual FeatureStatus? Suspicion => null;

    /// <summary>Once every row is read, the column's levels if they are too many for bins.</summary>
    public virtual ManyLevels? ManyLevels => null;

    protected byte[] Bins { get; private set; } = [];

    public virtual void Begin(int rows) => Bins = new byte[rows];

    public abstract void Append(int firstRow, BlockScratch scratch);

    public abstract BinnedColumn Finish();
}
