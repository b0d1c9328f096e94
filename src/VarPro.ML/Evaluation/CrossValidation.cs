using VarPro.ML.Support;

namespace VarPro.ML.Evaluation;

/// <summary>
/// Backward elimination in every fold, and what it shows on the held-out rows. The importance releases the rules of its trees, and the
/// path starts from its orders.
/// </summary>
internal sealed class CrossValidation
{
    // The linear model takes the trees' place if on all the variables it beats their best by this many standard errors, as on text.
    private const double ClearlyBetter = 2;

    /// <param name="folds">The folds.</param>
    /// <param name="splitWeights">By own column, how often a node tries it.</param>
    /// <param name="alwaysKept">The variables that every model fits first, and that leave last.</param>
    /// <param name="context">The fit.</param>
    public CrossValidation(Folds folds, double[] splitWeights, int[] alwaysKept, FitContext context)
    {
        context.BeginStage("Validating sets of features");
        Folds = folds;
        Trees = new TreeLearner(folds, splitWeights, alwaysKept, context);
        Usable = Array.FindAll(Indices.Upto(folds.Table.Variables), variable => folds.Table.ColumnsOf(variable).Length > 0);
        Variables = Array.FindAll(Usable, Trees.CanSplit);
        Runs = new Elimination(Trees, context).InFolds(Variables);
        Sizes = Elimination.Sizes(Variables.Length);

        var metric = new BoundMetric(VarProMetric.DecisiveFor(folds.Target), Trees.Folds);
        var trees = new Evaluator(Trees, metric, Variables, context);
        Ridge = new Evaluator(new RidgeLearner(Trees.Folds, Trees.CanSplit), metric, Variables, context);
        int[][] byTrees = Array.ConvertAll(Runs, run => run.Order);
        for (int step = 0; step < Sizes.Length; step++)
        {
            trees.Remember(
                First(byTrees, Sizes[step]),
                [.. Runs.Select(run => Predictions.Of(run.Models[step].Predictions, folds.Target))]
            );
        }
        Score[] ofTrees = Array.ConvertAll(Sizes, size => trees.Score(First(byTrees, size)));
        BestStep = Indices.Descending(Array.ConvertAll(ofTrees, score => score.Value))[0];

        SkillLoss lead = trees.LossOf(ofTrees[BestStep], Ridge.All);
        bool isLinear = lead.Loss > ClearlyBetter * lead.StandardError;
        MayBeLinear = Ridge.All.Value > trees.All.Value;
        Evaluator = isLinear ? Ridge : trees;
        Orders = isLinear ? OrdersByTrend() : byTrees;
    }

    /// <summary>The folds on the whole table.</summary>
    public Folds Folds { get; }

    public TreeLearner Trees { get; }

    /// <summary>The variables that have a column.</summary>
    public int[] Usable { get; }

    /// <summary>Those of them that trees may split on.</summary>
    public int[] Variables { get; }

    /// <summary>The numbers of variables at which the elimination stopped, from all down to one.</summary>
    public int[] Sizes { get; }

    /// <summary>By fold.</summary>
    public EliminationRun[] Runs { get; }

    /// <summary>The step of the elimination whose trees predict best.</summary>
    public int BestStep { get; }

    /// <summary>Whether the linear model is ahead of the trees at all.</summary>
    public bool MayBeLinear { get; }

    /// <summary>Scores sets by the better of our two learners.</summary>
    public Evaluator Evaluator { get; }

    /// <summary>Scores sets by the linear model.</summary>
    public Evaluator Ridge { get; }

    /// <summary>By fold, the variables from most to least worth keeping for that learner, going by the growing rows alone.</summary>
    public int[][] Orders { get; }

    /// <summary>By fold, the variables from the strongest trend to the weakest.</summary>
    public int[][] OrdersByTrend() =>
        Array.ConvertAll(Trees.Trends, int[] (trends) =>
            [.. Trees.AlwaysKept.Union(Indices.Descending(Folds.Table.SumByVariable(trends)).Intersect(Variables))]
        );

    /// <summary>The score of each fold's own best so many.</summary>
    public Score ScoreOf(int size, Evaluator evaluator) => evaluator.Score(First(Orders, size));

    /// <summary>The skill by number of variables, from none to all, where each fold chose its own.</summary>
    public VarProSkillPoint[] SkillCurve() => [.. Sizes.Append(0).Reverse().Select(SkillAt)];

    /// <summary>The skill of each fold's own best so many.</summary>
    public VarProSkillPoint SkillAt(int size)
    {
        (double skill, double error) = Evaluator.SkillOf(First(Orders, size));
        return new(size, skill, error);
    }

    private static int[][] First(int[][] orders, int size) => Array.ConvertAll(orders, order => order[..Math.Min(size, order.Length)]);
}
