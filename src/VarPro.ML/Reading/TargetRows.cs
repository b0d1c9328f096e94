using VarPro.ML.Data;
using VarPro.ML.Running;
using static System.FormattableString;

namespace VarPro.ML.Reading;

/// <summary>The rows that a fit uses: where each is in the data, with its target values, weight and group.</summary>
/// <param name="outputNames">Names of the numeric values of a row; none for classes.</param>
/// <param name="budgetMegabytes">The memory budget.</param>
/// <param name="context">The fit.</param>
internal sealed class TargetRows(string[] outputNames, int budgetMegabytes, FitContext context)
{
    public const int FewestRows = 10,
        FewestUnits = 5;

    // What a fit holds for each row besides its features, and for each output of each row.
    private const int BytesPerRow = 200,
        BytesPerOutput = 24,
        SmallestSample = 200;

    private readonly List<long> _seenOfLevel = [];
    private readonly List<double> _admitBelow = [];
    private readonly List<string> _groups = [];
    private readonly List<double> _weights = [];

    public string[] OutputNames => outputNames;

    public List<long> Positions { get; } = [];

    /// <summary>Row by row, one value for each of <see cref="OutputNames"/>.</summary>
    public List<double> Values { get; } = [];

    /// <summary>Each row's class or event value, as an index into <see cref="Levels"/>; 0 for a regression.</summary>
    public List<int> LevelOfRow { get; } = [];

    public List<string> Levels { get; } = [];

    public int Count => Positions.Count;

    /// <summary>The rows of the data, used or not.</summary>
    public long RowsRead { get; set; }

    public long UsableRows => _seenOfLevel.Sum();

    /// <summary>A weight and a group are given for every row or for none. An empty group is a row on its own.</summary>
    public void Add(long position, ReadOnlySpan<double> values, int level, double? weight, string? group)
    {
        if (level == _seenOfLevel.Count)
        {
            _seenOfLevel.Add(0);
            _admitBelow.Add(1);
        }
        _seenOfLevel[level]++;
        if (_admitBelow[level] < 1 && Priority(position) > _admitBelow[level])
            return;
        Positions.Add(position);
        LevelOfRow.Add(level);
        foreach (double value in values)
            Values.Add(value);
        if (weight is { } given)
            _weights.Add(given);
        if (group is not null)
            _groups.Add(group);
        if (Count % 1024 == 0 && Count > 2L * MostRows(0))
            Thin(MostRows(0));
    }

    /// <summary>Samples the rows down to the budget, now that the features' size is known, and says whether any row went.</summary>
    public bool FitBudget(double featureBytesPerRow)
    {
        bool thins = Count > MostRows(featureBytesPerRow);
        if (thins)
            Thin(MostRows(featureBytesPerRow));
        if (Count < UsableRows)
        {
            context.Warnings.Add(
                Invariant($"The data exceeds the memory budget of {budgetMegabytes} MB, so {Count} of its {UsableRows} rows were sampled. ")
                    + "Raise the budget to use them all."
            );
        }

        return thins;
    }

    /// <summary>The user's weights over each row's chance of being sampled, which favoured rare levels. Their mean is 1.</summary>
    public float[] NormalisedWeights()
    {
        var keptOfLevel = new int[_seenOfLevel.Count];
        LevelOfRow.ForEach(level => keptOfLevel[level]++);
        double largest = _weights.Count > 0 ? _weights.Max() : 1;
        double WeightOf(int row) =>
            (_weights.Count > 0 ? _weights[row] / largest : 1) * _seenOfLevel[LevelOfRow[row]] / keptOfLevel[LevelOfRow[row]];
        double mean = Enumerable.Range(0, Count).Average(WeightOf);
        return [.. Enumerable.Range(0, Count).Select(row => (float)Math.Max(WeightOf(row) / mean, 1e-12))];
    }

    public RowUnits Units()
    {
        if (_groups.Count == 0)
            return RowUnits.SingleRows(Count);
        var unitOf = new Dictionary<string, int>();
        int units = 0;
        int[] unitOfRow =
        [
            .. _groups.Select(group =>
                group.Length == 0 ? units++
                : unitOf.TryGetValue(group, out int unit) ? unit
                : unitOf[group] = units++
            ),
        ];
        return units >= FewestUnits
            ? new RowUnits(unitOfRow, units)
            : throw new VarProException(
                Invariant($"The row group column has only {units} distinct values, and splitting needs {FewestUnits}. ")
                    + "Use a finer id, or no row groups."
            );
    }

    private int MostRows(double featureBytesPerRow) =>
        (int)
            Math.Clamp(
                budgetMegabytes * 1048576.0 / (featureBytesPerRow + BytesPerRow + BytesPerOutput * (outputNames.Length + Levels.Count)),
                SmallestSample,
                1 << 28
            );

    private double Priority(long position) => context.Random(RandomStream.RowSample, (int)position ^ (int)(position >> 32)).NextDouble();

    /// <summary>Keeps each level's rows of lowest priority. A quarter of the room is shared equally, which protects rare levels.</summary>
    private void Thin(int room)
    {
        long seen = UsableRows;
        List<double>[] priorities = [.. _seenOfLevel.Select(_ => new List<double>())];
        for (int row = 0; row < Count; row++)
            priorities[LevelOfRow[row]].Add(Priority(Positions[row]));
        for (int level = 0; level < priorities.Length; level++)
        {
            int quota = Math.Max(1, (int)(room * (0.25 / priorities.Length + 0.75 * _seenOfLevel[level] / seen)));
            priorities[level].Sort();
            if (priorities[level].Count > quota)
                _admitBelow[level] = priorities[level][quota - 1];
        }
        bool[] keep = [.. Positions.Select((position, row) => Priority(position) <= _admitBelow[LevelOfRow[row]])];
        Keep(Positions, keep);
        Keep(Values, keep);
        Keep(LevelOfRow, keep);
        Keep(_weights, keep);
        Keep(_groups, keep);
    }

    private static void Keep<T>(List<T> list, bool[] keep)
    {
        int width = list.Count / keep.Length,
            kept = 0;
        for (int i = 0; i < list.Count; i++)
        {
            if (keep[i / width])
                list[kept++] = list[i];
        }
        list.RemoveRange(kept, list.Count - kept);
    }
}
