using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>The rows that a fit uses: where each is in the data, with its target values, weight and group.</summary>
/// <param name="outputNames">Names of the numeric values of a row; none for classes.</param>
/// <param name="budgetMegabytes">The memory budget.</param>
/// <param name="context">The fit.</param>
internal sealed class TargetRows(string[] outputNames, int budgetMegabytes, FitContext context)
{
    public const int FewestRows = 10;

    // What a fit holds for each row besides its features, and for each output of each row.
    private const int BytesPerRow = 200,
        BytesPerOutput = 24,
        SmallestSample = 200;

    // While rows still come, they may pass the budget by this factor before they are thinned.
    private const double Slack = 1.25;

    private readonly List<long> _seenOfLevel = [];
    private readonly List<double> _admitBelow = [];
    private readonly List<double> _weights = [];

    public string[] OutputNames => outputNames;

    public RowPositions Positions { get; } = new();

    /// <summary>Row by row, one value for each of <see cref="OutputNames"/>.</summary>
    public List<double> Values { get; } = [];

    /// <summary>Each row's class or event value, as an index into <see cref="Levels"/>; 0 for a regression.</summary>
    public List<int> LevelOfRow { get; } = [];

    public List<string> Levels { get; } = [];

    public RowKeys Keys { get; } = new();

    public long BudgetBytes => (long)budgetMegabytes << 20;

    public int Count => Positions.Count;

    /// <summary>The rows of the data, used or not.</summary>
    public long RowsRead { get; set; }

    public long UsableRows => _seenOfLevel.Sum();

    /// <summary>Adds the row unless sampling leaves it out, and says which. A weight is given for every row or for none.</summary>
    public bool Add(long position, ReadOnlySpan<double> values, int level, double? weight)
    {
        if (level == _seenOfLevel.Count)
        {
            _seenOfLevel.Add(0);
            _admitBelow.Add(1);
        }
        _seenOfLevel[level]++;
        if (_admitBelow[level] < 1 && Priority(position) > _admitBelow[level])
            return false;
        Positions.Add(position);
        LevelOfRow.Add(level);
        foreach (double value in values)
            Values.Add(value);
        if (weight is { } given)
            _weights.Add(given);
        return true;
    }

    /// <summary>Samples the rows down to the budget, and says which stay; null if all do.</summary>
    public KeptRows? FitBudget(double featureBytesPerRow, bool isLast)
    {
        int room = MostRows(featureBytesPerRow);
        KeptRows? kept = Count > (isLast ? 1 : Slack) * room ? Thin(room) : null;
        if (isLast && Count < UsableRows)
        {
            context.Warnings.Add(
                Invariant($"The data exceeds the memory budget of {budgetMegabytes} MB, so {Count} of its {UsableRows} rows were sampled. ")
                    + "Raise " + OptionHints.Memory + " to use them all."
            );
        }

        return kept;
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

    private int MostRows(double featureBytesPerRow) =>
        (int)
            Math.Clamp(
                BudgetBytes / (featureBytesPerRow + BytesPerRow + BytesPerOutput * (outputNames.Length + Levels.Count)),
                SmallestSample,
                1 << 28
            );

    private double Priority(long position) => context.Random(RandomStream.RowSample, (int)position ^ (int)(position >> 32)).NextDouble();

    /// <summary>Keeps each level's rows of lowest priority.</summary>
    private KeptRows Thin(int room)
    {
        long seen = UsableRows;
        List<double>[] priorities = [.. _seenOfLevel.Select(_ => new List<double>())];
        for (int row = 0; row < Count; row++)
            priorities[LevelOfRow[row]].Add(Priority(Positions[row]));
        for (int level = 0; level < priorities.Length; level++)
        {
            int quota = Math.Max(1, (int)Strata.Quota(room, _seenOfLevel[level] / (double)seen, priorities.Length));
            priorities[level].Sort();
            if (priorities[level].Count > quota)
                _admitBelow[level] = priorities[level][quota - 1];
        }
        var kept = new KeptRows(Count, row => Priority(Positions[row]) <= _admitBelow[LevelOfRow[row]]);
        Positions.Keep(kept.Contains);
        kept.Compact(Values);
        kept.Compact(LevelOfRow);
        kept.Compact(_weights);
        kept.Compact(Keys.Groups);
        kept.Compact(Keys.Queries);
        kept.Compact(Keys.Order);
        return kept;
    }
}
