namespace VarPro.ML.Input;

/// <summary>Which of the rows so far stay, when the memory budget thins them.</summary>
internal sealed class KeptRows
{
    private readonly int[] _before;

    public KeptRows(int rows, Predicate<int> stays)
    {
        _before = new int[rows + 1];
        for (int row = 0; row < rows; row++)
            _before[row + 1] = _before[row] + (stays(row) ? 1 : 0);
    }

    public bool Contains(int row) => _before[row + 1] > _before[row];

    /// <summary>The rows that stay before this one, which is its new number.</summary>
    public int Before(int row) => _before[row];

    /// <summary>Removes the other rows from a list with the same number of items for each row.</summary>
    public void Compact<T>(List<T> list)
    {
        int width = list.Count / (_before.Length - 1);
        int kept = 0;
        for (int item = 0; item < list.Count; item++)
        {
            if (Contains(item / width))
                list[kept++] = list[item];
        }
        list.RemoveRange(kept, list.Count - kept);
    }
}
