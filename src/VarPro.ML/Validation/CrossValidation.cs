using VarPro.ML.Data;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using VarPro.ML.Trees;

namespace VarPro.ML.Validation;

/// <summary>What cross-validation found.</summary>
/// <param name="Paths">Each fold's elimination.</param>
/// <param name="BestStep">The step of the paths whose trees predict best.</param>
/// <param name="Sets">The held-out skill of each step, from all variables down.</param>
/// <param name="OfAll">The skill of each kind of model on all the variables.</param>
/// <param name="Presumed">How many variables a model of them all draws on.</param>
/// <param name="LinearSize">How many variables the linear model needs; 0 if the skills are the trees'.</param>
internal sealed record ValidatedPaths(
    EliminationPath[] Paths,
    int BestStep,
    ScoredSet[] Sets,
    ScoredSet[] OfAll,
    int Presumed,
    int LinearSize
)
{
    /// <summary>Whether the skills are the linear model's, on the variables of strongest trend.</summary>
    public bool IsLinear => LinearSize > 0;
}

/// <summary>Runs the elimination in every fold, and scores each size on the rows that the fold held out.</summary>
internal sealed class CrossValidation(Elimination elimination, Folds folds, Target target, WorkerPool workers)
{
    // The linear model takes the trees' place if on all variables it beats their best by this many standard errors.
    private const double ClearlyBetter = 2;

    // A model draws on the variables that hold this share of its trees' gain, and more by two standard errors of its skill.
    private const double ShareOfGain = 0.8;

    private readonly FoldScorer _scorer = new(folds, target, workers.Table);

    /// <param name="rankings">By fold, a fixed ranking made from its growing rows; null to let the trees rank.</param>
    public ValidatedPaths Run(double[][]? rankings)
    {
        workers.Context.BeginStage("Validating sets of features");
        int[] sizes = elimination.Sizes;
        var paths = new EliminationPath[folds.Splits.Count];
        int done = 0;
        workers.ForEach(
            paths.Length,
            (fold, workspace) =>
                paths[fold] = elimination.Run(folds.Each[fold], rankings?[fold], workspace, () =>
                    workers.Context.Advance(Interlocked.Increment(ref done) / ((double)paths.Length * sizes.Length))
                ),
            reportProgress: false
        );
        ScoredSet[] trees = workers.Context.Map(Indices.Upto(sizes.Length), step =>
            _scorer.Score(sizes[step], Array.ConvertAll(paths, path => path.Models[step].Predictions))
        );
        ScoredSet best = trees.MaxBy(set => set.Skill)!;

        ScoredSet linear = Linear(paths, sizes[0]);
        bool isLinear = linear.Skill - ClearlyBetter * _scorer.Error(linear, best) > best.Skill;
        ScoredSet[] sets = isLinear ? Array.ConvertAll(sizes, size => size == linear.Size ? linear : Linear(paths, size)) : trees;
        int presumed = Math.Min(workers.Table.Rows, isLinear ? sizes[0] : Presumed(paths, trees[0].Error));
        var validated = new ValidatedPaths(paths, Array.IndexOf(trees, best), sets, [trees[0], linear], presumed, LinearSize: 0);
        return isLinear ? validated with { LinearSize = SetSize.Harmless(_scorer.Curve(sets), proven: 1, presumed) } : validated;
    }

    /// <summary>The skill from no variables to all, at the paths' sizes and at some more.</summary>
    public (VarProSkillPoint[] AsGiven, VarProSkillPoint[]? Bent) Curves(ValidatedPaths validated, IEnumerable<int> sizes)
    {
        List<ScoredSet> sets = [.. validated.Sets];
        foreach (int size in sizes.Where(size => size > 0 && size < elimination.Sizes[0] && !sets.Exists(set => set.Size == size)))
            sets.Add(validated.IsLinear ? Linear(validated.Paths, size) : Trees(validated.Paths, size));
        return (_scorer.Curve(sets.Select(set => set.AsGiven ?? set)), target.HasOutliers ? _scorer.Curve(sets) : null);
    }

    private int Presumed(EliminationPath[] paths, double error)
    {
        double[] gains = workers.Table.SumByVariable(PathSummary.FittedGains(paths.Select(path => path.Models[0]), workers.Table));
        double left = Math.Min(1, ShareOfGain + 2 * error) * gains.Sum();
        return 1 + Indices.Descending(gains).TakeWhile(variable => (left -= gains[variable]) > 0 && gains[variable] > 0).Count();
    }

    private ScoredSet Trees(EliminationPath[] paths, int size)
    {
        var predictions = new float[paths.Length][][];
        workers.ForEach(
            paths.Length,
            (fold, workspace) =>
                predictions[fold] = elimination.Fit(folds.Each[fold], paths[fold].Order[..size], paths[fold].Trends, workspace).Predictions,
            reportProgress: false
        );
        return _scorer.Score(size, predictions);
    }

    /// <summary>Scores ridge regression on the variables with the strongest trends in each fold.</summary>
    private ScoredSet Linear(EliminationPath[] paths, int size) =>
        _scorer.Score(
            size,
            workers.Context.Map(
                Indices.Upto(paths.Length),
                fold =>
                {
                    HashSet<int> columns = [.. paths[fold].OrderByTrend.Take(size).SelectMany(workers.Table.ColumnsOf)];
                    LinearTerm[] terms = Array.FindAll(folds.Each[fold].Table.LinearTerms, term => columns.Contains(term.Column));
                    return Ridge.Predict(terms, target.Observed, folds.Each[fold], workers.Context);
                }
            )
        );
}
