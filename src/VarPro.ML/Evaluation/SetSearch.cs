namespace VarPro.ML.Evaluation;

/// <summary>An order of all the usable variables, whose beginnings are the sets to try.</summary>
/// <param name="Order">Going by all the rows.</param>
/// <param name="InFolds">Going by each fold's growing rows alone.</param>
/// <param name="Sure">What any large part of the rows would have found.</param>
internal sealed record Proposal(int[] Order, int[][] InFolds, HashSet<int> Sure)
{
    /// <summary>
    /// By fold, a set with its doubtful members replaced by the fold's own choice, so that held-out rows cannot flatter it.
    /// </summary>
    public int[][] SetsLike(int[] set) => Array.ConvertAll(InFolds, own => SetMeter.AsChosenBy(set, Sure, own.Union(Order)));
}

/// <summary>A set of variables, and how it scores beside all of them.</summary>
internal sealed record JudgedSet(int[] Variables, MetricScore Score, MetricScore OfAll)
{
    /// <summary>The order that it is the beginning of; null if it was not searched for.</summary>
    public int[]? Order { get; init; }
}

/// <summary>Finds the smallest proposed set that does about as well as the best, in a few tries however many variables there are.</summary>
/// <param name="score">Scores a set in each fold. Its merit is NaN if that fails.</param>
/// <param name="ofAll">The score of all the variables.</param>
/// <param name="proposals">One order or two, the likelier first.</param>
/// <param name="sizes">The fewest and the most variables that may be kept.</param>
/// <param name="standard">When a set does well enough.</param>
internal sealed class SetSearch(
    Func<int[][], MetricScore> score,
    MetricScore ofAll,
    Proposal[] proposals,
    (int Least, int Most) sizes,
    Standard standard
)
{
    private readonly List<JudgedSet> _tried = [new(proposals[0].Order, ofAll, ofAll) { Order = proposals[0].Order }];
    private int _triesLeft;

    /// <summary>The best answer so far; null while no set within the sizes has a score.</summary>
    public JudgedSet? Choice
    {
        get
        {
            JudgedSet[] allowed = [.. _tried.Where(set => set.Variables.Length <= sizes.Most && double.IsFinite(set.Score.Merit))];
            allowed = Array.Exists(allowed, standard.IsBelieved) ? Array.FindAll(allowed, standard.IsBelieved) : allowed;
            JudgedSet? best = allowed.MaxBy(set => set.Score.Merit);
            IEnumerable<JudgedSet> asGood = allowed.Where(set => set == best || standard.IsAsGood(set.Score, best!.Score));
            return asGood.OrderBy(set => set.Variables.Length).ThenByDescending(set => set.Score.Merit).FirstOrDefault();
        }
    }

    /// <param name="guess">A size that is likely to be about enough.</param>
    /// <param name="tries">The most sets to score.</param>
    public void Run(int guess, int tries)
    {
        _triesLeft = tries;
        guess = Math.Clamp(guess, sizes.Least, sizes.Most);
        MetricScore[] scores = Array.ConvertAll(proposals, proposal => Try(proposal, guess));
        bool isUpset = scores is [var first, var second] && second.Merit - second.ErrorBeside(first) > first.Merit;
        Proposal[] ranked = isUpset ? [proposals[1], proposals[0]] : proposals;

        // The best set may lie between the guess and all, and beat both.
        Try(ranked[0], sizes.Most < ranked[0].Order.Length ? sizes.Most : Between(guess, sizes.Most));
        foreach (Proposal proposal in ranked)
        {
            while (_triesLeft > 0 && Choice is { } choice && choice.Variables.Length is var enough)
            {
                int tooFew = _tried.Where(set => set.Variables.Length < enough && IsFrom(proposal, set))
                    .Select(set => set.Variables.Length)
                    .Append(sizes.Least - 1)
                    .Max();
                if (enough - tooFew <= 1)
                    break;

                // The other order has already lost once, so it must first improve on the choice at all.
                Try(proposal, proposal == ranked[0] || IsFrom(proposal, choice) ? Between(tooFew, enough) : enough - 1);
            }
        }
    }

    private static int Between(int few, int many) =>
        Math.Min(Math.Max((int)Math.Round(Math.Sqrt((few + 1.0) * many)), few + 1), Math.Max(few, many - 1));

    private static bool IsFrom(Proposal proposal, JudgedSet set) => !proposal.Order.Take(set.Variables.Length).Except(set.Variables).Any();

    private MetricScore Try(Proposal proposal, int size)
    {
        JudgedSet? known = _tried.Find(set => set.Variables.Length == size && IsFrom(proposal, set));
        if (known is null && _triesLeft-- > 0)
        {
            int[] set = proposal.Order[..size];
            _tried.Add(known = new JudgedSet(set, score(proposal.SetsLike(set)), ofAll) { Order = proposal.Order });
        }
        return known?.Score ?? MetricScore.Failed;
    }
}
