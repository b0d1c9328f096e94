using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>Sends rows left or right of a split. One per worker.</summary>
internal sealed class RowRouter(BinnedTable table)
{
    private readonly byte[] _spread = new byte[table.HasSparseColumns ? table.Rows : 0];
    private int[] _right = [];
    private BinnedColumn? _spreadColumn;

    /// <summary>Moves the rows whose bin is in <paramref name="left"/> to the front, keeping order, and counts them.</summary>
    [MethodImpl(Jit.Hot)]
    public unsafe int Partition(Span<int> rows, BinnedColumn column, BinSet left)
    {
        if (_right.Length < rows.Length)
            _right = new int[Math.Min(table.Rows, 2 * rows.Length)];
        nint lefts = 0;
        fixed (byte* bins = column.SparseRows is null ? column.Bins : Spread(column))
        fixed (
            int* source = rows,
                right = _right
        )
        {
            // Each row is written to both sides and only one side advances, so nothing is mispredicted. Four rows are
            // read before any is written, so that no read has to wait to learn where a write went.
            nint i = 0;
            for (; i + 4 <= rows.Length; i += 4)
            {
                (int a, int b, int c, int d) = (source[i], source[i + 1], source[i + 2], source[i + 3]);
                nint afterA = lefts + left.Bit(bins[a]);
                nint afterB = afterA + left.Bit(bins[b]);
                nint afterC = afterB + left.Bit(bins[c]);
                nint afterD = afterC + left.Bit(bins[d]);
                source[lefts] = right[i - lefts] = a;
                source[afterA] = right[i + 1 - afterA] = b;
                source[afterB] = right[i + 2 - afterB] = c;
                source[afterC] = right[i + 3 - afterC] = d;
                lefts = afterD;
            }
            for (; i < rows.Length; i++)
            {
                int row = source[i];
                source[lefts] = right[i - lefts] = row;
                lefts += left.Bit(bins[row]);
            }
        }
        _right.AsSpan(0, rows.Length - (int)lefts).CopyTo(rows[(int)lefts..]);
        return (int)lefts;
    }

    /// <summary>Lays one sparse column out by row, undoing the last one, at the cost of their filled entries.</summary>
    [MethodImpl(Jit.Hot)]
    private byte[] Spread(BinnedColumn column)
    {
        if (column == _spreadColumn)
            return _spread;
        if (_spreadColumn?.DefaultBin == column.DefaultBin)
        {
            foreach (int row in _spreadColumn.SparseRows!)
                _spread[row] = column.DefaultBin;
        }
        else
        {
            Array.Fill(_spread, column.DefaultBin);
        }
        for (int i = 0; i < column.Bins.Length; i++)
            _spread[column.SparseRows![i]] = column.Bins[i];
        _spreadColumn = column;
        return _spread;
    }
}
