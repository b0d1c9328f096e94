using System.Runtime.CompilerServices;
using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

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

    /// <summary>The rows of a table that have weight, sampled down to about so many.</summary>
    public static (TermChoice Choice, int[] Rows) Among(BinnedTable table, Target target, int room, FitContext context)
    {
        (int[] rows, float[] weights, _) = Folds.Sample(target, new WorkerPool(table, context), room, 0, table.Rows);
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
        int[] all = Indices.Upto(rows.Length);
        var splits = RowSplits.Folds(table.Units, Folds.Parts, repeats: 1, context);
        Fold FoldOf(int fold) =>
            new(
                table,
                Array.FindAll(all, row => splits.IsGrowing(fold, row)),
                Array.FindAll(all, row => splits.IsHeldOut(fold, row)),
                default
            );
        var folds = new Folds(splits, all, Array.ConvertAll(Indices.Upto(splits.Count), FoldOf)) { Weights = table.Weights };
        var scorer = new FoldScorer(folds, target, table);
        TermOrder[] orders = context.Map([.. folds.Each.Select(fold => fold.Growing), all], some =>
            OrderOf(rows, some, kindOf.Length, common)
        );
        double SkillAfter(int steps, bool isScaled)
        {
            float[][] InFold(int fold) => Predict(rows, kindOf, folds.Each[fold], orders[fold].After(steps), isScaled);
            return scorer.Score(steps, context.Map(Indices.Upto(splits.Count), InFold)).Skill;
        }

        TermOrder final = orders[^1];
        int[] ladder = [.. Enumerable.Range(0, 32).DistinctBy(final.CountAfter)];
        double[] scaled = Array.ConvertAll(ladder, steps => SkillAfter(steps, isScaled: true));
        int place = LastAsGood(scaled, scaled.Max());

        // Scaling evens out long and short texts. But with few terms left, it makes the worth of each depend on the others in its row.
        int[] fewer = Array.Exists(rows, row => row.Terms.Length > 1) ? ladder[(place + 1)..] : [];
        double[] counted = Array.ConvertAll(fewer, steps => SkillAfter(steps, isScaled: false));
        return counted.Length > 0 && LastAsGood(counted, scaled.Concat(counted).Max()) is >= 0 and var other
            ? new(final.After(fewer[other]), IsScaled: false, counted[other])
            : new(final.After(ladder[place]), IsScaled: true, scaled[place]);
    }

    /// <summary>
    /// The last step from the peak on that is about as good as the best; -1 if none is. The skill often dips as the rarest terms go, and
    /// then rises. Past its peak, a good step after a bad one is luck.
    /// </summary>
    private static int LastAsGood(double[] skills, double best)
    {
        int peak = Array.IndexOf(skills, skills.Max());
        int count = skills.Skip(peak).TakeWhile(skill => skill >= best - ResultWords.NoCost).Count();
        return count == 0 ? -1 : peak + count - 1;
    }

    private static T[] Some<T>(T[] values, int[] rows) => Array.ConvertAll(rows, row => values[row]);

    /// <summary>The row with only the kept terms, numbered by their place among them.</summary>
    [MethodImpl(Jit.Hot)]
    private static TermRow Reduced(TermRow row, int[] placeOf, byte[] kindOf, bool isScaled)
    {
        Span<float> squares = [0, 0];
        int count = 0;
        for (int entry = 0; entry < row.Terms.Length; entry++)
        {
            if (placeOf[row.Terms[entry]] < 0)
                continue;
            squares[kindOf[row.Terms[entry]]] += row.Values[entry] * row.Values[entry];
            count++;
        }
        Span<float> scales = isScaled ? [1 / (float)Math.Sqrt(squares[0]), 1 / (float)Math.Sqrt(squares[1])] : [1, 1];
        var reduced = new TermRow(new int[count], new float[count]);
        for (int entry = 0, next = 0; next < count; entry++)
        {
            if (placeOf[row.Terms[entry]] is >= 0 and var place)
                (reduced.Terms[next], reduced.Values[next++]) = (place, row.Values[entry] * scales[kindOf[row.Terms[entry]]]);
        }
        return reduced;
    }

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
        double[] evidence = SparseRidge.ChiSquares(
            rows,
            Some(table.Weights, some),
            [.. target.Observed.Select(own => Some(own, some))],
            terms
        );
        int[] repeated = Array.FindAll(Indices.Upto(terms), term => counts[term] > 1);
        double[] ranks = Array.ConvertAll(repeated, term => counts[term] >= share * common ? double.MaxValue : evidence[term]);
        int[] order = [.. Some(repeated, Indices.Descending(ranks)), .. Array.FindAll(Indices.Upto(terms), term => counts[term] == 1)];
        return new TermOrder(order, repeated.Length, Math.Max(FewestTerms, counts.Count(count => count >= share * common)));
    }

    private float[][] Predict(TermRow[] rows, byte[] kindOf, Fold fold, int[] kept, bool isScaled)
    {
        int[] placeOf = Indices.PlacesOf(kept, kindOf.Length);
        TermRow[] Of(int[] some) => Array.ConvertAll(some, row => Reduced(rows[row], placeOf, kindOf, isScaled));
        float[][] outputs = Array.ConvertAll(target.Observed, output => Some(output, fold.Growing));
        return SparseRidge.Predict(Of(fold.Growing), Some(table.Weights, fold.Growing), outputs, Of(fold.HeldOut), kept.Length);
    }

    /// <summary>The terms that some rows have, the clearest first, with those of a single row last.</summary>
    private sealed record TermOrder(int[] Terms, int Repeated, int Fewest)
    {
        public int CountAfter(int steps) => steps == 0 ? Terms.Length : Math.Min(Terms.Length, Math.Max(Fewest, Repeated >> (steps - 1)));

        public int[] After(int steps) => Terms[..CountAfter(steps)];
    }
}
