namespace VarPro.ML.Input;

/// <summary>The columns that rows are sorted by: the first throughout, and each later one within the ties of those before.</summary>
internal sealed class SortKeys
{
    private readonly int[] _order;

    /// <param name="order">The rows.</param>
    /// <param name="candidates">The columns to try.</param>
    /// <param name="cancellation">Checked between columns.</param>
    public SortKeys(int[] order, Trace[] candidates, CancellationToken cancellation)
    {
        _order = order;
        RunOfPlace = new int[order.Length];
        while (Next(candidates, cancellation) is { } key)
        {
            Keys.Add(key);
            for (int place = 1, splits = 0; place < order.Length; place++)
            {
                splits += key.LevelOf(order[place]) != key.LevelOf(order[place - 1]) && !StartsRun(place, splits) ? 1 : 0;
                RunOfPlace[place] += splits;
            }
        }

        // The earlier place has been renumbered already.
        bool StartsRun(int place, int splits) => RunOfPlace[place] + splits != RunOfPlace[place - 1];
    }

    public List<Trace> Keys { get; } = [];

    /// <summary>Numbers the runs of rows that tie on every key.</summary>
    public int[] RunOfPlace { get; }

    /// <summary>The coarsest column that is in order. One that changes in few of the runs could be so by chance.</summary>
    private Trace? Next(Trace[] candidates, CancellationToken cancellation)
    {
        (Trace? next, int fewest) = (null, int.MaxValue);
        foreach (Trace candidate in candidates.Except(Keys))
        {
            cancellation.ThrowIfCancellationRequested();
            int steps = candidate.IsCategory ? StepsOfCategory(candidate) : StepsOfNumber(candidate);
            if (2 * steps > RunOfPlace[^1] && steps < fewest)
                (next, fewest) = (candidate, steps);
        }
        return next;
    }

    /// <summary>How often the number moves within a run; 0 if it moves both ways.</summary>
    private int StepsOfNumber(Trace number)
    {
        (int rises, int falls) = (0, 0);
        for (int place = 1; place < _order.Length && Math.Min(rises, falls) == 0; place++)
        {
            if (RunOfPlace[place] != RunOfPlace[place - 1])
                continue;
            (double last, double value) = (number.ValueOf(_order[place - 1]), number.ValueOf(_order[place]));
            rises += value > last ? 1 : 0;
            falls += value < last ? 1 : 0;
        }
        return Math.Min(rises, falls) == 0 ? rises + falls : 0;
    }

    /// <summary>How often the level changes within a run; 0 if one comes back in its run, or two come in both orders.</summary>
    private int StepsOfCategory(Trace category)
    {
        HashSet<long> left = [];
        HashSet<long> steps = [];
        static long Pair(int first, int second) => (long)first << 32 | (uint)second;
        for (int place = 1; place < _order.Length; place++)
        {
            (int run, int last, int level) = (RunOfPlace[place], category.LevelOf(_order[place - 1]), category.LevelOf(_order[place]));
            if (level == last || run != RunOfPlace[place - 1])
                continue;
            if (left.Contains(Pair(run, level)) || steps.Contains(Pair(level, last)))
                return 0;
            left.Add(Pair(run, last));
            steps.Add(Pair(last, level));
        }
        return left.Count;
    }
}
