using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>Orders the variables so that the first K are the best K to have together, by our own learner.</summary>
/// <param name="first">A first order, which starts with those that are always kept, and goes through the default set.</param>
/// <param name="always">How many are always kept.</param>
/// <param name="defaultSize">How many the default keeps.</param>
/// <param name="variables">The variables, with their costs.</param>
internal sealed class PathFinder(FeatureOrder first, int always, int defaultSize, InputVariable[] variables)
{
    // So many steps are searched for. Later ones gain too little to be told apart, and keep their first order.
    private const int SearchedSteps = 12;

    // A budget is also tried with each of so many costly variables bought first.
    private const int CostlyStarts = 3;

    // The best of thousands of useless variables does not gain so many standard errors.
    private const double BeyondChance = 3;

    private readonly HashSet<int> _default = [.. first.Variables.Take(defaultSize)];

    public int DefaultSize => defaultSize;

    private int Steps => Math.Min(always + SearchedSteps, first.Variables.Length);

    private bool HasCosts { get; } = first.Variables.Select(variable => variables[variable].Cost).Distinct().Skip(1).Any();

    /// <param name="evaluator">Scores the sets.</param>
    /// <param name="context">The fit.</param>
    /// <param name="asked">The size that the cutoff asks for, if it names one.</param>
    public FeatureOrder Find(Evaluator evaluator, FitContext context, int? asked = null)
    {
        (Evaluator quick, ForwardSearch search) = Searching(evaluator, context);
        int[] steps = BestSteps(quick, search, asked);
        bool IsProven(int variable, int before) =>
            !first.Sure.Contains(variable)
            && quick.LossOf(quick.Score(steps[..before]), quick.Score(steps[..(before + 1)])) is var gain
            && gain.Loss > BeyondChance * gain.StandardError;
        return Whole(steps) with { Proven = ([.. steps.Where(IsProven)], defaultSize) };
    }

    /// <summary>The best set whose costs add up to no more than a budget, in the order of its gains for the cost.</summary>
    public int[] Within(double budget, Evaluator evaluator, FitContext context)
    {
        ForwardSearch search = Searching(evaluator, context).Search;
        bool Fits(int[] chosen, int variable) => VarProCutoff.Affords(budget, chosen.Append(variable).Sum(CostOf));
        int[] Filled(int[] chosen)
        {
            // What the default drops is bought only if it is shown to help, as a cheap stand-in for a costly variable does.
            while (chosen.Length < Steps && search.Next(chosen, each => Fits(chosen, each), each => !_default.Contains(each)) is { } next)
                chosen = [.. chosen, next];
            return [.. Cutoffs.Affordable(chosen.Union(Whole(chosen).Variables.Where(_default.Contains)), CostOf, budget)];
        }

        // Cheap variables can leave no room for a costly one that is worth more than all of them.
        int[] start = first.Variables[..always];
        int[] cheap = Filled(start);
        IEnumerable<int> costly = first.Variables.Take(defaultSize).Except(cheap).Where(each => HasCosts && Fits(start, each));
        int[][] sets = [cheap, .. costly.Take(CostlyStarts).Select(each => Filled([.. start, each]))];
        return sets.MinBy(set => evaluator.LossOf(evaluator.Score(set)).Loss)!;
    }

    private int[] BestSteps(Evaluator quick, ForwardSearch search, int? asked)
    {
        int[] forward = Forward(search, []);
        if (HasCosts)
            return forward;

        // Adding one at a time misses variables that predict only together, which the first order, from elimination, does not.
        double LeadOf(int[] one, int[] other, int size) =>
            quick.LossOf(quick.Score(other[..size]), quick.Score(one[..size])) is var lead ? lead.Loss - 2 * lead.StandardError : 0;
        int[] sizes = [.. Enumerable.Range(1, Steps)];
        double[] leads = Array.ConvertAll(sizes, size => LeadOf(first.Variables, forward, size));
        if (!(leads.Max() > SkillLoss.Negligible))
            return forward;
        int missed = sizes[Array.FindIndex(leads, lead => lead > leads.Max() / 2)];

        // No one order is then best at every size. The size that was asked for decides between the two, or else all the sizes together.
        int[][] orders = [forward, Forward(search, first.Variables[..missed])];
        orders = [.. orders.OrderBy(order => sizes.Sum(size => quick.LossOf(quick.Score(order[..size])).Loss))];
        return asked <= Steps && LeadOf(orders[1], orders[0], asked.Value) > SkillLoss.Negligible ? orders[1] : orders[0];
    }

    private double CostOf(int variable) => variables[variable].Cost;

    /// <summary>Trees search with a few large steps, which tell good sets from bad as well as the usual ones do.</summary>
    private (Evaluator Quick, ForwardSearch Search) Searching(Evaluator evaluator, FitContext context)
    {
        Evaluator quick = evaluator.Learner is TreeLearner trees
            ? new(trees.Quick, evaluator.Metric, first.Variables[..Steps], context)
            : evaluator;
        int[] open = HasCosts ? first.Variables : [.. first.Variables.Take(Math.Max(defaultSize, 2 * Steps))];
        return (quick, new ForwardSearch(quick, open, CostOf, context));
    }

    /// <summary>
    /// The first steps. They take all of a set before any others and then, unless costs differ, all that the default keeps.
    /// </summary>
    private int[] Forward(ForwardSearch search, int[] through)
    {
        int[] chosen = first.Variables[..always];
        bool IsAllowed(int variable) =>
            chosen.Length < through.Length
                ? through.Contains(variable)
                : HasCosts || chosen.Length >= defaultSize || _default.Contains(variable);
        while (chosen.Length < Steps && search.Next(chosen, IsAllowed, each => !_default.Contains(each)) is { } next)
            chosen = [.. chosen, next];
        return [.. chosen.Union(first.Variables).Take(HasCosts ? chosen.Length : Steps)];
    }

    /// <summary>
    /// Some first steps, and then the rest. Their gains are taken to fall with their place, and are weighed against their costs.
    /// </summary>
    private FeatureOrder Whole(int[] steps)
    {
        IEnumerable<int> rest = first.Variables.Select((variable, place) => (variable, place))
            .OrderBy(each => each.place >= defaultSize)
            .ThenBy(each => (each.place + 1) * CostOf(each.variable))
            .Select(each => each.variable);
        return first.StartingWith(steps.Concat(rest));
    }
}
