using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace VarPro.ML.Files.Tables;

/// <summary>A copy of some rows' cells, so that one thread can parse them while another cuts the next rows from the file.</summary>
internal sealed class RowBatch(int width)
{
    private const int LettersInBatch = 1 << 16;

    private readonly List<long> _rowNumbers = [];
    private char[] _letters = new char[2 * LettersInBatch];
    private int[] _starts = new int[width + 1];

    public int Rows => _rowNumbers.Count;

    public ReadOnlySpan<char> this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _letters.AsSpan(_starts[row * width + column]..(_starts[row * width + column + 1] - 1));
    }

    public long NumberOf(int row) => _rowNumbers[row];

    /// <summary>Replaces the contents with the next rows, and says whether there were any.</summary>
    [MethodImpl(Jit.Hot)]
    public bool Fill(BodyRows rows, ColumnFormat[] formats)
    {
        _rowNumbers.Clear();
        for (int length = 0, cells = 0; length < LettersInBatch && rows.MoveNext();)
        {
            _rowNumbers.Add(rows.Row);
            if (cells + width >= _starts.Length)
                Array.Resize(ref _starts, 2 * (cells + width));
            ReadOnlySpan<char> line = rows.PlainLine(out char separator);
            if (line.IsEmpty)
            {
                for (int column = 0; column < width; column++)
                    _starts[++cells] = length = Append(rows.For(formats[column], column), length);
                continue;
            }
            // Most rows are copied whole, which is several times faster than asking for each cell.
            int start = length;
            length = Append(line, length);
            cells = FindCells(start, length - 1, separator, cells);
            _starts[++cells] = length;
        }
        return Rows > 0;
    }

    /// <summary>Copies text and leaves one letter of room, as if for a separator. Returns where the next text goes.</summary>
    private int Append(ReadOnlySpan<char> text, int at)
    {
        if (at + text.Length + Vector128<ushort>.Count > _letters.Length)
            Array.Resize(ref _letters, 2 * (at + text.Length + Vector128<ushort>.Count));
        text.CopyTo(_letters.AsSpan(at));
        return at + text.Length + 1;
    }

    [MethodImpl(Jit.Hot)]
    private int FindCells(int start, int end, char separator, int cells)
    {
        ReadOnlySpan<ushort> letters = MemoryMarshal.Cast<char, ushort>(_letters);
        for (int at = start; at < end; at += Vector128<ushort>.Count)
        {
            uint found = Vector128
                .Equals(Vector128.Create(letters[at..]), Vector128.Create((ushort)separator))
                .ExtractMostSignificantBits();
            for (; found != 0 && at + BitOperations.TrailingZeroCount(found) < end; found &= found - 1)
                _starts[++cells] = at + BitOperations.TrailingZeroCount(found) + 1;
        }
        return cells;
    }
}
