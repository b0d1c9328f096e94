using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>Some rows that stand for a large table. A rare class gets more than its share of them.</summary>
/// <param name="Rows">The rows, ascending.</param>
/// <param name="Weights">Their weights, raised where the sample took less of a class.</param>
/// <param name="Rare">How many of the rows that it was drawn from are events, or are outside the largest class.</param>
internal sealed record RowSample(int[] Rows, float[] Weights, int Rare)
{
    /// <summary>About so many of a range of the rows.</summary>
    public static RowSample Of(BinnedTable table, Target target, int room, Range range, FitContext context)
    {
        (int first, int total) = range.GetOffsetAndLength(table.Rows);
        short[] strata = StrataOf(target, first + total);
        var counts = new int[target.Outputs + 1];
        for (int row = first; row < strata.Length; row++)
            counts[strata[row]]++;
        int present = counts.Count(count => count > 0);
        double ChanceOf(int count) => Strata.Quota(room, count / (double)total, present) / Math.Max(1, count);
        double[] chances = Array.ConvertAll(counts, count => total <= room ? 1 : ChanceOf(count));
        Rng random = context.Random(RandomStream.FoldRows);
        int[] rows = [.. Enumerable.Range(first, total).Where(row => random.NextDouble() < chances[strata[row]])];
        var sampled = new int[counts.Length];
        Array.ForEach(rows, row => sampled[strata[row]]++);
        float[] weights = Array.ConvertAll(rows, row => table.Weights[row] * counts[strata[row]] / sampled[strata[row]]);
        return new RowSample(rows, weights, target.Survival is null ? total - counts.Max() : counts[1]);
    }

    /// <summary>Each row's class, or 1 for an event; 0 for the rest.</summary>
    private static short[] StrataOf(Target target, int rows)
    {
        var strata = new short[rows];
        for (int output = 0; output < target.Outputs && target.Task != VarProTask.Regression; output++)
        {
            for (int row = 0; row < rows; row++)
            {
                if (target.Survival?.IsEvent[row] ?? target.Observed[output][row] > 0)
                    strata[row] = (short)(target.Survival is null ? output + 1 : 1);
            }
        }
        return strata;
    }
}
