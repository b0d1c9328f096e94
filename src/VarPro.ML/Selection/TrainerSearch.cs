using VarPro.ML.Evaluation;
using VarPro.ML.Results;

namespace VarPro.ML.Selection;

/// <summary>
/// Lets the user's trainer choose the path, in the few fits that it has. They go to the size that the cutoff asks for: first between the
/// proposed orders, and then on swapping one variable for the next.
/// </summary>
/// <param name="evaluator">Scores sets by the trainer.</param>
/// <param name="proposals">Orders that start with the variables which must stay, the likeliest first.</param>
/// <param name="held">How many must stay.</param>
/// <param name="hasFitsLeft">Whether one more set may be fitted.</param>
internal sealed class TrainerSearch(Evaluator evaluator, FeatureOrder[] proposals, int held, Func<bool> hasFitsLeft)
{
    /// <summary>The best order so far.</summary>
    public FeatureOrder Order { get; private set; } = proposals[0];

    /// <summary>The fewest first steps that are good enough. It may change the order to find fewer.</summary>
    /// <param name="bounds">The fewest and the most that may be kept.</param>
    /// <param name="guess">A size that is likely to be about enough.</param>
    /// <param name="isEnough">Whether a size, and its loss against all the variables and against the best so far, will do.</param>
    public int Fewest(CutoffBounds bounds, int guess, Func<int, SkillLoss, SkillLoss, bool> isEnough)
    {
        int most = Math.Min(Order.Variables.Length, bounds.Most ?? int.MaxValue);
        int least = Math.Min(most, Math.Max(Math.Max(1, held), bounds.Least ?? 0));
        Score best = evaluator.All;
        bool? IsEnough(int size)
        {
            if (Try(Order, size) is not { } score)
                return null;
            best = evaluator.LossOf(score, best).Loss < 0 ? score : best;
            return isEnough(size, evaluator.LossOf(score), evaluator.LossOf(score, best));
        }
        Choose(guess = Math.Clamp(guess, least, most), proposals);

        // The best set may lie between the guess and all, and beat both. The others must then match it.
        IsEnough(SizeSearch.Between(guess, most));
        int enough = SizeSearch.Fewest(least, guess, most, IsEnough);
        for (FeatureOrder before = Order; enough > least; before = Order, enough--)
        {
            if (IsEnough(enough - 1) == true || (Improve(enough - 1) && IsEnough(enough - 1) == true))
                continue;
            Order = before;
            break;
        }
        return enough;
    }

    /// <summary>Looks for a better set of one size. True if it found one.</summary>
    public bool Improve(int size)
    {
        FeatureOrder before = Order;
        Choose(size, proposals);
        int[] oneMore = [.. Order.Variables.Take(size + 1)];
        IEnumerable<int> leaving = oneMore.Length > size ? oneMore.Take(size).Skip(held).Reverse() : [];
        FeatureOrder current = Order;
        Choose(size, leaving.Select(variable => current.StartingWith(oneMore.Where(other => other != variable))));
        return !ReferenceEquals(Order, before);
    }

    /// <summary>The best of some sets, each given as an order and a size. The path then starts with it.</summary>
    public int Best(IEnumerable<(FeatureOrder Order, int Size)> sets)
    {
        (Order, int size) = sets.Aggregate((best, next) => IsBetter(Try(next.Order, next.Size), Try(best.Order, best.Size)) ? next : best);
        return size;
    }

    /// <summary>Spends any fits that are left on the small sizes, the nearest to one first.</summary>
    public void MeasureAround(int size)
    {
        // With no figure for guessing, the small sizes could not even be estimated.
        IEnumerable<int> sizes = Enumerable.Range(1, Math.Min(PathFigures.EverySize, Order.Variables.Length));
        foreach (int other in sizes.OrderBy(other => other == 1 && double.IsNaN(evaluator.None.Value) ? 0 : Math.Abs(other - size)))
            Try(Order, other);
    }

    private void Choose(int size, IEnumerable<FeatureOrder> others) => Best(
        others.Prepend(Order).Select(order => (order, size)).Where(set => Try(set.order, size) is not null).DefaultIfEmpty((Order, size))
    );

    /// <summary>One of several sets would do a little better by luck, so it must lead by a standard error.</summary>
    private bool IsBetter(Score? score, Score? than) =>
        score is not null
        && double.IsFinite(score.Value)
        && (than is null || double.IsNaN(than.Value) || (evaluator.LossOf(than, score) is var lead && lead.Loss > lead.StandardError));

    /// <summary>Null if the fits have run out.</summary>
    private Score? Try(FeatureOrder order, int size) =>
        order.Sets(size) is var sets && (evaluator.HasFitted(sets) || hasFitsLeft()) ? evaluator.Score(sets) : null;
}
