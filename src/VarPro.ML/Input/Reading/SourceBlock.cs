using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>Some rows of one input column, taken from a cursor row by row and then read slot by slot.</summary>
internal abstract class SourceBlock : IDisposable
{
    public int Rows { get; protected set; }

    public static SourceBlock For(DataViewSchema.Column column) =>
        column.Type switch
        {
            VectorDataViewType vector when vector.ItemType == NumberDataViewType.Single => new VectorBlock<float>(
                column.Name,
                vector.Size,
                row => row.GetGetter<VBuffer<float>>(column)
            ),
            VectorDataViewType vector => new VectorBlock<double>(column.Name, vector.Size, row => Getters.Numbers(row, column)),
            _ when Getters.IsLevel(column.Type) => new LevelBlock(column),
            _ => new ScalarBlock(column),
        };

    public abstract void Open(DataViewRow row);

    /// <summary>Appends the cursor's row, and returns how many values that stored.</summary>
    public abstract int ReadRow();

    /// <summary>Called between the last row and the first read.</summary>
    public virtual void Seal() { }

    public virtual void Clear() => Rows = 0;

    /// <summary>Lets go of the memory, after the last chunk.</summary>
    public abstract void Dispose();
}

internal abstract class NumberBlock : SourceBlock
{
    /// <summary>Whether a slot that is mostly zero is stored as its other rows alone.</summary>
    public virtual bool MayBeSparse => false;

    /// <summary>Ascending, the slots that these rows fill, or all of a narrow column.</summary>
    public virtual int[] FilledSlots => [0];

    /// <summary>Writes the slot's value in every row.</summary>
    public abstract void Gather(int slot, Span<double> values);

    /// <summary>Writes the slot's values other than zero and their rows, ascending, and counts them.</summary>
    public virtual int GatherFilled(int slot, Span<int> rows, Span<double> values)
    {
        Gather(slot, values);
        int count = 0;
        for (int row = 0; row < Rows; row++)
        {
            if (values[row] != 0)
                (rows[count], values[count++]) = (row, values[row]);
        }
        return count;
    }
}

internal sealed class ScalarBlock(DataViewSchema.Column column) : NumberBlock
{
    private readonly Spool<double> _values = new();
    private Func<double> _read = () => double.NaN;

    public override void Open(DataViewRow row) => _read = Getters.Number(row, column);

    public override void Dispose() => _values.Dispose();

    public override int ReadRow()
    {
        _values.Add(1)[0] = _read();
        Rows++;
        return 1;
    }

    public override void Gather(int slot, Span<double> values) => _values.All.CopyTo(values);

    public override void Clear()
    {
        base.Clear();
        _values.Clear();
    }
}

internal sealed class LevelBlock(DataViewSchema.Column column) : SourceBlock
{
    private Func<string?> _read = () => null;

    public List<string?> Levels { get; } = [];

    public override void Open(DataViewRow row) => _read = Getters.Level(row, column);

    public override void Dispose() => Levels.TrimExcess();

    public override int ReadRow()
    {
        Levels.Add(_read());
        Rows++;

        // A string takes the room of several numbers.
        return 4 + (Levels[^1]?.Length ?? 0) / 4;
    }

    public override void Clear()
    {
        base.Clear();
        Levels.Clear();
    }
}
