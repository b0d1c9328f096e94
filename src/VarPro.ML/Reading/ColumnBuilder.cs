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

    /// <summary>Why the column is set aside, judging by the sample; null if it is not.</summary>
    public FeatureStatus? SetAside { get; protected init; }

    /// <summary>Something the user should know about how the column was read.</summary>
    public virtual string? Warning => null;

    protected byte[] Bins { get; private set; } = [];

    public virtual void Begin(int rows) => Bins = new byte[rows];

    public abstract void Append(int firstRow, BlockScratch scratch);

    public abstract BinnedColumn Finish();
}
