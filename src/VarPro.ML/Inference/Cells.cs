using System.Buffers;
using System.Runtime.CompilerServices;
using VarPro.ML.Data;

namespace VarPro.ML.Inference;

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
        Count = table.Columns[column].BinCount;
    }

    /// <summary>A row's cell is its first group times <see cref="Groups"/>, plus its second.</summary>
    public Cells(BinnedTable table, int first, byte[] firstGroups, int second, byte[] secondGroups)
    {
        _table = table;
        _firstGroups = firstGroups;
        _secondGroups = secondGroups;
        Columns = [first, second];
        Count = Groups * Groups;
    }

    public int[] Columns { get; }

    public int Count { get; }

    public bool IsPair => Columns.Length == 2;

    public bool Involves(int variable) =>
        _table.VariableOfColumn[Columns[0]] == variable || _table.VariableOfColumn[Columns[^1]] == variable;

    /// <summary>Every row's cell. It is worked out afresh in <paramref name="room"/>, as keeping it would cost a byte a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe ReadOnlySpan<byte> OfRows(Span<byte> room)
    {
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Sum(float[] vector, Span<double> sums)
    {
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
