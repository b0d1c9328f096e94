using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Evaluation;

/// <summary>Our small boosted trees.</summary>
internal sealed record TreeLearner : ILearner
{
    private readonly double[] _splitWeights;
    private readonly int _mostCandidates;

    /// <param name="folds">The folds.</param>
    /// <param name="splitWeights">By own column, how often a node tries it.</param>
    /// <param name="alwaysKept">The variables that every model fits first.</param>
    /// <param name="context">The fit.</param>
    public TreeLearner(Folds folds, double[] splitWeights, int[] alwaysKept, FitContext context)
    {
        (Folds, _splitWeights, _mostCandidates) = (folds.Compact(), splitWeights, WorkerPool.MostCandidatesOn(folds.Table.Rows));
        AlwaysKept = Array.FindAll(alwaysKept, CanSplit);
        Trends = context.Map(Folds.Each, fold =>
        {
            using VectorPool.Loan loan = fold.Table.Borrow();
            return TrendScreen.ChiSquares(
                fold.Table,
                Folds.Target.Observed,
                fold.Table.WeightsOf(fold.Growing, loan),
                context.Cancellation
            );
        });
    }

    /// <summary>The folds, on a table of only the rows that they use.</summary>
    public Folds Folds { get; }

    public int[] AlwaysKept { get; }

    /// <summary>By fold, then own column, the chi-square of its trend on the growing rows.</summary>
    public double[][] Trends { get; }

    /// <summary>The same trees in a few large steps, at about a quarter of the cost.</summary>
    public TreeLearner Quick => this with { Rounds = 12, LearningRate = 0.5 };

    private int Rounds { get; init; } = Boosting.Rounds;

    private double LearningRate { get; init; } = Boosting.LearningRate;

    public bool CanSplit(int variable) => Array.Exists(Folds.Table.ColumnsOf(variable), column => _splitWeights[column] > 0);

    public WorkerPool Workers(FitContext context) => new(Folds.Table, context) { MostCandidates = _mostCandidates };

    public Predictions[] Predict(int[][] sets, FitContext context) =>
        Array.ConvertAll(Fit(sets, context), model => Predictions.Of(model.Predictions, Folds.Target));

    /// <summary>A model in each fold.</summary>
    public BoostedTrees[] Fit(int[][] sets, FitContext context)
    {
        WorkerPool workers = Workers(context);
        var models = new BoostedTrees[sets.Length];
        void InFold(int fold, Workspace workspace) => models[fold] = Fit(Folds.Each[fold], sets[fold], Trends[fold], workers, workspace);
        workers.ForEach(sets.Length, InFold, reportProgress: false);
        return models;
    }

    public BoostedTrees Fit(Fold fold, int[] variables, double[] trends, WorkerPool workers, Workspace workspace)
    {
        var plan = new BoostingPlan(Sampler(variables, trends)) { Rounds = Rounds, LearningRate = LearningRate };
        if (AlwaysKept.Length > 0 && variables.Length > AlwaysKept.Length && !AlwaysKept.Except(variables).Any())
            plan = plan with { FirstRounds = Rounds / 2, FirstSampler = Sampler(AlwaysKept, trends) };
        return Boosting.Fit(fold.Growing, fold.HeldOut, Folds.Target.Observed, plan, fold.Random, workers, workspace.On(fold.Table));
    }

    /// <summary>When a node can try only a small part of the columns, those with a trend are tried most often.</summary>
    private ColumnSampler Sampler(int[] variables, double[] trends)
    {
        int[] columns = [.. variables.Where(CanSplit).Order().SelectMany(Folds.Table.ColumnsOf)];
        bool isTooWide = columns.Length * Boosting.ShareOfColumns > _mostCandidates;
        double Favour(int column) => isTooWide ? ColumnSampler.WeightOfChiSquare(trends[column]) : 1;
        return new ColumnSampler(columns, Array.ConvertAll(columns, column => _splitWeights[column] * Favour(column)));
    }
}
