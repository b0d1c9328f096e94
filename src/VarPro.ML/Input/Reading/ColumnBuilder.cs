namespace VarPro.ML.Input;

/// <summary>The rows that the blocks hold at present.</summary>
/// <param name="FirstRow">The number of rows before them.</param>
/// <param name="Rows">Their number.</param>
/// <param name="Sample">Some of them, ascending, to place bins by.</param>
/// <param name="IsWhole">Whether they are all the rows.</param>
internal sealed record Chunk(int FirstRow, int Rows, int[] Sample, bool IsWhole);

/// <summary>Room for one slot of one chunk. One per worker.</summary>
internal sealed class BlockScratch(int rows)
{
    public double[] Values { get; } = new double[rows];

    public int[] Rows { get; } = new int[rows];

    public double[] Sample { get; } = new double[Math.Min(rows, TableReader.SampleRows)];
}

/// <summary>Fills one binned column, chunk after chunk.</summary>
internal abstract class ColumnBuilder : IDisposable
{
    /// <summary>About what the rows so far will take in the finished table.</summary>
    public abstract double Bytes { get; }

    /// <summary>Once every row is read, whether the column looks like an id or free text.</summary>
    public virtual FeatureStatus? Suspicion => null;

    /// <summary>Once every row is read, the column's levels if they are too many for bins.</summary>
    public virtual ManyLevels? ManyLevels(int variable) => null;

    public virtual ColumnOrigin OriginAt(int source, int slot) => new(source, slot);

    public abstract void Append(Chunk chunk, BlockScratch scratch);

    public abstract void Keep(KeptRows kept);

    public abstract BinnedColumn Finish(int rows);

    /// <summary>Gives back any native memory, also if the fit ends early.</summary>
    public virtual void Dispose() { }
}
