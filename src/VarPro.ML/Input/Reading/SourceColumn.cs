using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>An input column and the names of its slots. Nothing here grows with the slots that have no name.</summary>
internal sealed class SourceColumn
{
    /// <summary>From this width on, slots that are never filled are left out of the result, as they are most of a hashed vector.</summary>
    public const int Wide = 1 << 16;

    private readonly VBuffer<ReadOnlyMemory<char>> _slotNames;

    public SourceColumn(DataViewSchema.Column column)
    {
        Column = column;
        if (column.HasSlotNames())
            column.GetSlotNames(ref _slotNames);
    }

    public DataViewSchema.Column Column { get; }

    public string Name => Column.Name;

    public bool IsVector => Column.Type is VectorDataViewType;

    public bool IsDate { get; init; }

    public int Width => (Column.Type as VectorDataViewType)?.Size ?? 1;

    public bool IsWide => Width >= Wide;

    /// <summary>The runs of slots that encode one categorical column each, ascending.</summary>
    public OneHotRun[] Runs { get; init; } = [];

    /// <summary>Whether it is text that the user has not asked to have scored as categories.</summary>
    public bool MayBeFreeText { get; init; }

    public IEnumerable<(int Slot, string Name)> NamedSlots =>
        _slotNames.Items().Where(item => !item.Value.IsEmpty).Select(item => (item.Key, item.Value.ToString()));

    /// <summary>Empty if the slot has no name.</summary>
    public string OwnNameOf(int slot) => slot < _slotNames.Length ? _slotNames.GetItemOrDefault(slot).ToString() : "";

    /// <summary>A scalar's own name, a slot's name, or "Column[3]" for a slot with none.</summary>
    public string NameOf(int slot) =>
        !IsVector ? Name
        : OwnNameOf(slot) is { Length: > 0 } name ? name
        : Invariant($"{Name}[{slot}]");

    /// <summary>The slots that <see cref="NameOf"/> gives one of these names.</summary>
    public IEnumerable<int> SlotsNamed(HashSet<string> names) =>
        names
            .Select(name =>
                name.Length > Name.Length + 2 && int.TryParse(name[(Name.Length + 1)..^1], CultureInfo.InvariantCulture, out int slot)
                    ? slot
                    : -1
            )
            .Concat(names.Count == 0 ? [] : NamedSlots.Select(named => named.Slot))
            .Where(slot => slot >= 0 && slot < Width && names.Contains(NameOf(slot)));

    /// <summary>Null if the slot is in no run.</summary>
    public OneHotRun? RunOf(int slot)
    {
        int low = 0;
        for (int high = Runs.Length; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = Runs[middle].End <= slot ? (middle + 1, high) : (low, middle);
        }
        return low < Runs.Length && Runs[low].First <= slot ? Runs[low] : null;
    }
}
