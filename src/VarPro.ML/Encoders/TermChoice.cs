using System.Runtime.CompilerServices;
using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Encoders;

/// <summary>Some terms, whether each kind of them is scaled to a length of 1 in every row, and their held-out skill.</summary>
internal sealed record ChosenTerms(int[] Terms, bool IsScaled, double Skill);

/// <summary>
/// Chooses among the terms of one column: words, runs of letters, or levels. It drops those of a single row, and then the fainter half
/// again and again, and keeps the fewest with which a linear model of the column does about its best on held-out rows. Trees need fewer.
/// </summary>
/// <param name="table">Some rows' weights and units, with no columns.</param>
/// <param name="target">Their target.</param>
/// <param name="context">The fit.</param>
internal sealed class TermChoice(BinnedTable table, Target target, FitContext context)
{
    // Fewer than this save nothing worth a risk.
    private const int FewestTerms = 20;

    private readonly BoundMetric _metric = new(VarProMetric.DecisiveFor(target), Folds.Whole(table, target, context));

    /// <summary>The rows of a table that have weight, sampled down to about so many.</summary>
    public static (TermChoice Choice, int[] Rows) Among(BinnedTable table, Target target, int room, FitContext context)
    {
        (int[] rows, float[] weights, _) = RowSample.Of(table, target, room, .., context);
        (rows, weights) = ([.. rows.Where((_, place) => weights[place] > 0)], Array.FindAll(weights, weight => weight > 0));
        float mean = weights.Average();
        weights = Array.ConvertAll(weights, weight => weight / mean);

        // A panel's two-way folds would take four times as long, and its groups are what a term could give away.
        RowUnits units = RowUnits.Of(rows.Select(row => table.Units.UnitOfRow[row]));
        var some = new BinnedTable(rows.Length, [], [], 0) { Weights = weights, Units = units };
        return (new TermChoice(some, target.Among(rows, weights), context), rows);
    }

    /// <summary>The terms to keep.</summary>
    /// <param name="rows">Each row's terms, with their counts.</param>
    /// <param name="kindOf">By term, 0 or 1.</param>
    /// <param name="common">A term of so many rows is always kept.</param>
    public ChosenTerms Of(TermRow[] rows, byte[] kindOf, int common = int.MaxValue)
    {
        Folds folds = _metric.Folds;
        int[][] growing = [.. folds.Each.Select(fold => fold.Growing), folds.Training];
        TermOrder[] orders = context.Map(growing, some => OrderOf(rows, some, kindOf.Length, common));
        TermOrder final = orders[^1];
        double[] Skills(int[] halvings, bool isScaled)
        {
            var evaluator = new Evaluator(new TermLearner(folds, rows, kindOf, isScaled), _metric, final.Terms, context);
            return Array.ConvertAll(halvings, steps =>
                _metric.Metric.SkillOf(evaluator.Score([.. orders[..^1].Select(order => order.After(steps))]).Value)
            );
        }

        int[] ladder = [.. Enumerable.Range(0, 32).DistinctBy(final.CountAfter).Reverse()];
        double[] scaled = Skills(ladder, isScaled: true);
        int place = SizeSearch.Smallest(scaled, scaled.Max() - SkillLoss.Negligible)!.Value;

        // Scaling evens out long and short texts. But with few terms left, it makes the worth of each depend on the others in its row.
        double[] counted = Skills(Array.Exists(rows, row => row.Terms.Length > 1) ? ladder[..place] : [], isScaled: false);
        return SizeSearch.Smallest(counted, scaled.Concat(counted).Max() - SkillLoss.Negligible) is { } fewer
            ? new(final.After(ladder[fewer]), IsScaled: false, counted[fewer])
            : new(final.After(ladder[place]), IsScaled: true, scaled[place]);
    }

    private static T[] Some<T>(T[] values, int[] rows) => Array.ConvertAll(rows, row => values[row]);

    [MethodImpl(Jit.Hot)]
    private static int[] RowCounts(TermRow[] rows, int terms)
    {
        var counts = new int[terms];
        foreach (TermRow row in rows)
        {
            foreach (int term in row.Terms)
                counts[term]++;
        }
        return counts;
    }

    private TermOrder OrderOf(TermRow[] rows, int[] some, int terms, int common)
    {
        double share = (double)some.Length / rows.Length;
        rows = Some(rows, some);
        int[] counts = RowCounts(rows, terms);
        double[] chiSquares = SparseRidge.ChiSquares(
            rows,
            Some(table.Weights, some),
            [.. target.Observed.Select(observed => Some(observed, some))],
            terms
        );
        int[] repeated = Array.FindAll(Indices.Upto(terms), term => counts[term] > 1);
        double[] ranks = Array.ConvertAll(repeated, term => counts[term] >= share * common ? double.MaxValue : chiSquares[term]);
        int[] order = [.. Some(repeated, Indices.Descending(ranks)), .. Array.FindAll(Indices.Upto(terms), term => counts[term] == 1)];
        return new TermOrder(order, repeated.Length, Math.Max(FewestTerms, counts.Count(count => count >= share * common)));
    }

    /// <summary>The terms that some rows have, the clearest first, with those of a single row last.</summary>
    private sealed record TermOrder(int[] Terms, int Repeated, int Fewest)
    {
        public int CountAfter(int steps) => steps == 0 ? Terms.Length : Math.Min(Terms.Length, Math.Max(Fewest, Repeated >> (steps - 1)));

        public int[] After(int steps) => Terms[..CountAfter(steps)];
    }
}
