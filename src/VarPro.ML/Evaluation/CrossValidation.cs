using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Evaluation;

/// <summary>Backward elimination in every fold, with each of its steps scored on the rows that the fold held out.</summary>
internal sealed class CrossValidation
{
    // The linear model takes the trees' place if on all variables it beats their best by this many standard errors.
    private const double ClearlyBetter = 2;

    // A model draws on the variables that hold this share of its trees' gain, and more by two standard errors of its skill.
    private const double ShareOfGain = 0.8;

    /// <param name="elimination">Fits the trees.</param>
    /// <param name="folds">The folds.</param>
    /// <param name="target">The target.</param>
    /// <param name="workers">The table and the fit.</param>
    /// <param name="rankings">By fold, a fixed ranking made from its growing rows; null to let the trees rank.</param>
    public CrossValidation(Elimination elimination, Folds folds, Target target, WorkerPool workers, double[][]? rankings = null)
    {
        workers.Context.BeginStage("Validating sets of features");
        int[] sizes = elimination.Sizes;
        EliminationPath[] paths = Paths = new EliminationPath[folds.Splits.Count];
        int done = 0;
        void Advance() => workers.Context.Advance(Interlocked.Increment(ref done) / ((double)paths.Length * sizes.Length));
        void Run(int fold, Workspace workspace) => paths[fold] = elimination.Run(folds.Each[fold], rankings?[fold], workspace, Advance);
        workers.ForEach(paths.Length, Run, reportProgress: false);

        var scorer = new FoldScorer(folds, target, workers.Table);
        var trees = new SetMeter(elimination.Judge(folds, paths), folds, scorer, workers);
        var ridge = new SetMeter(Ridge.Judge(folds, paths, target.Observed, workers.Context), folds, scorer, workers);
        for (int fold = 0; fold < paths.Length; fold++)
        {
            foreach ((int size, BoostedTrees model) in sizes.Zip(paths[fold].Models))
                trees.Remember(fold, [.. paths[fold].Order.Take(size)], model.Predictions);
        }
        ScoredSet[] ofTrees = workers.Context.Map(sizes, trees.OfSize);
        ScoredSet best = ofTrees.MaxBy(set => set.Skill)!;
        BestStep = Array.IndexOf(ofTrees, best);
        OfAll = [ofTrees[0], ridge.All];

        IsLinear = ridge.All.Skill - ClearlyBetter * scorer.Error((ridge.All, best)) > best.Skill;
        Meter = IsLinear ? ridge : trees;
        Rival = !IsLinear && ridge.All.Skill > ofTrees[0].Skill ? ridge : null;
        Steps = IsLinear ? Array.ConvertAll(sizes, ridge.OfSize) : ofTrees;
        Curve = scorer.Curve(Steps.Select(set => set.AsGiven ?? set));
        BentCurve = target.HasOutliers ? scorer.Curve(Steps) : null;
        DrawnOn = Math.Min(workers.Table.Rows, IsLinear ? sizes[0] : CountDrawnOn(workers.Table, ofTrees[0].Error));
        (Table, Target, Elimination, Folds) = (workers.Table, target, elimination, folds);
    }

    public BinnedTable Table { get; }

    public Target Target { get; }

    public Elimination Elimination { get; }

    public Folds Folds { get; }

    public EliminationPath[] Paths { get; }

    /// <summary>The step of the paths whose trees predict best.</summary>
    public int BestStep { get; }

    /// <summary>The skill of each kind of model on all the variables.</summary>
    public ScoredSet[] OfAll { get; }

    /// <summary>Whether the skills are the linear model's, on the variables of strongest trend.</summary>
    public bool IsLinear { get; }

    public SetMeter Meter { get; }

    /// <summary>The linear model, if it is ahead of the trees but not clearly; else null.</summary>
    public SetMeter? Rival { get; }

    /// <summary>The skill of each step, from all variables down.</summary>
    public ScoredSet[] Steps { get; }

    /// <summary>The same from no variables up, for the label as given.</summary>
    public VarProSkillPoint[] Curve { get; }

    /// <summary>The curve for the bent label, if outliers swamp the other; else null.</summary>
    public VarProSkillPoint[]? BentCurve { get; }

    /// <summary>How many variables a model of them all draws on.</summary>
    public int DrawnOn { get; }

    /// <summary>What the curve suggests for so many variables. It takes no more models.</summary>
    public SetCost Estimate(int count) =>
        SkillCurves.At(Curve, count) with { Bent = BentCurve is null ? null : SkillCurves.At(BentCurve, count) };

    private int CountDrawnOn(BinnedTable table, double error)
    {
        double[] gains = table.SumByVariable(PathSummary.FittedGains(Paths.Select(path => path.Models[0]), table));
        double left = Math.Min(1, ShareOfGain + 2 * error) * gains.Sum();
        return 1 + Indices.Descending(gains).TakeWhile(variable => (left -= gains[variable]) > 0 && gains[variable] > 0).Count();
    }
}
