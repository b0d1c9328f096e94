using System.Buffers;
using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>Sorts rows into cells: the bins of one column, or a grid of two columns' groups of bins.</summary>
internal sealed class Cells
{
    public const int Groups = 16;

    private readonly BinnedTable _table;
    private readonly byte[] _firstGroups = [];
    private readonly byte[] _secondGroups = [];

    public Cells(BinnedTable table, int column)
    {
        _table = table;
        Columns = [column];
        BinnedColumn binned = table.Columns[column];
        Count = binned.BinCount;
        Sparse = binned.SparseRows is { } rows ? new SparseCells(rows, binned.Bins, binned.DefaultBin) : null;
    }

    /// <summary>A row's cell is its first group times <see cref="Groups"/>, plus its second.</summary>
    public Cells(BinnedTable table, int first, byte[] firstGroups, int second, byte[] secondGroups)
    {
        _table = table;
        _firstGroups = firstGroups;
        _secondGroups = secondGroups;
        Columns = [first, second];
        Count = Groups * Groups;
        if ((table.Columns[first], table.Columns[second]) is ({ SparseRows: not null } across, { SparseRows: not null } down))
        {
            byte CellOf(byte a, byte b) => (byte)(firstGroups[a] * Groups + secondGroups[b]);
            int[] rows = [.. across.SparseRows.Union(down.SparseRows)];
            byte[] cells = Array.ConvertAll(rows, row => CellOf(across.BinAt(row), down.BinAt(row)));
            Sparse = new SparseCells(rows, cells, CellOf(across.DefaultBin, down.DefaultBin));
        }
    }

    public int[] Columns { get; }

    public int Count { get; }

    /// <summary>Null unless every column is sparse.</summary>
    public SparseCells? Sparse { get; }

    public bool IsPair => Columns.Length == 2;

    public bool Involves(int variable) =>
        _table.VariableOfColumn[Columns[0]] == variable || _table.VariableOfColumn[Columns[^1]] == variable;

    /// <summary>Every row's cell. It is worked out afresh in <paramref name="room"/>, as keeping it would cost a byte a row.</summary>
    [MethodImpl(Jit.Hot)]
    public unsafe ReadOnlySpan<byte> OfRows(Span<byte> room)
    {
        if (Sparse is var (rows, filled, usual))
        {
            room.Fill(usual);
            for (int entry = 0; entry < rows.Length; entry++)
                room[rows[entry]] = filled[entry];
            return room;
        }
        ReadOnlySpan<byte> first = _table.Columns[Columns[0]].AllBins(room);
        if (!IsPair)
            return first;
        byte[] more = ArrayPool<byte>.Shared.Rent(room.Length);
        fixed (
            byte* a = first,
                b = _table.Columns[Columns[1]].AllBins(more.AsSpan(0, room.Length))
        )
        fixed (
            byte* groupOfA = _firstGroups,
                groupOfB = _secondGroups,
                cells = room
        )
        {
            for (nint row = 0; row < room.Length; row++)
                cells[row] = (byte)(groupOfA[a[row]] * Groups + groupOfB[b[row]]);
        }
        ArrayPool<byte>.Shared.Return(more);
        return room;
    }

    /// <summary>Adds a vector's values up by cell.</summary>
    [MethodImpl(Jit.Hot)]
    public unsafe void Sum(float[] vector, Span<double> sums)
    {
        if (Sparse is var (rows, filled, usual))
        {
            sums[usual] += Kernels.Sum(vector);
            for (int entry = 0; entry < rows.Length; entry++)
            {
                sums[filled[entry]] += vector[rows[entry]];
                sums[usual] -= vector[rows[entry]];
            }
            return;
        }
        byte[] room = ArrayPool<byte>.Shared.Rent(vector.Length);
        fixed (byte* cells = OfRows(room.AsSpan(0, vector.Length)))
        fixed (double* sum = sums)
        {
            for (int row = 0; row < vector.Length; row++)
                sum[cells[row]] += vector[row];
        }
        ArrayPool<byte>.Shared.Return(room);
    }
}

/// <summary>Some rows with their cells, and the cell of all the others.</summary>
internal sealed record SparseCells(int[] Rows, byte[] Cells, byte Usual);
