using VarPro.ML.Data;
using VarPro.ML.Running;
using VarPro.ML.Targets;
using VarPro.ML.Trees;

namespace VarPro.ML.Validation;

/// <summary>The skill of the folds' models on some number of variables.</summary>
/// <param name="Size">The number of variables.</param>
/// <param name="Skill">The mean over the repeats.</param>
/// <param name="Error">The standard error of one repeat. Luck that lies in the data is the same in them all.</param>
/// <param name="Influence">Each row's influence on the skill, summed over the repeats.</param>
internal sealed record ScoredSet(int Size, double Skill, double Error, float[] Influence);

/// <summary>What cross-validation found.</summary>
/// <param name="Paths">Each fold's elimination.</param>
/// <param name="BestStep">The step of the paths whose trees predict best.</param>
/// <param name="Sets">The held-out skill of each step, from all variables down.</param>
/// <param name="SkillZ">The most standard errors by which any set predicts better than guessing.</param>
/// <param name="Presumed">How many variables a model of them all draws on.</param>
/// <param name="LinearSize">How many variables the linear model needs; 0 if the skills are the trees'.</param>
internal sealed record ValidatedPaths(
    EliminationPath[] Paths,
    int BestStep,
    ScoredSet[] Sets,
    double SkillZ,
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

    // A model draws on the variables that hold this share of its trees' gain.
    private const double ShareOfGain = 0.8;

    private readonly Skill _skill = new(target, workers.Table, folds.Rows);
    private readonly int[] _placeOfRow = Indices.PlacesOf(folds.Rows, workers.Table.Rows);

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
            Score(sizes[step], Array.ConvertAll(paths, path => path.Models[step].Predictions))
        );
        ScoredSet best = trees.MaxBy(set => set.Skill)!;

        ScoredSet linear = Linear(paths, sizes[0]);
        bool isLinear = linear.Skill - ClearlyBetter * Error(linear, best) > best.Skill;
        ScoredSet[] sets = isLinear ? Array.ConvertAll(sizes, size => size == linear.Size ? linear : Linear(paths, size)) : trees;
        int presumed = Math.Min(workers.Table.Rows, isLinear ? sizes[0] : Presumed(paths));
        double skillZ = sets.Max(set => set.Skill / Math.Max(1e-9, set.Error));
        var validated = new ValidatedPaths(paths, Array.IndexOf(trees, best), sets, skillZ, presumed, LinearSize: 0);
        return isLinear ? validated with { LinearSize = SetSize.Harmless(Curve(validated, []), proven: 1, presumed) } : validated;
    }

    /// <summary>The skill from no variables to all, at the paths' sizes and at some more.</summary>
    public VarProSkillPoint[] Curve(ValidatedPaths validated, IEnumerable<int> sizes)
    {
        List<ScoredSet> sets = [new ScoredSet(0, 0, 0, new float[folds.Rows.Length]), .. validated.Sets];
        foreach (int size in sizes.Where(size => size < elimination.Sizes[0] && !sets.Exists(set => set.Size == size)))
            sets.Add(validated.IsLinear ? Linear(validated.Paths, size) : Trees(validated.Paths, size));
        return [.. sets.OrderBy(set => set.Size).Select(set => new VarProSkillPoint(set.Size, set.Skill, Error(set, validated.Sets[0])))];
    }

    private int Presumed(EliminationPath[] paths)
    {
        double[] gains = workers.Table.SumByVariable(PathSummary.FittedGains(paths.Select(path => path.Models[0]), workers.Table));
        double left = ShareOfGain * gains.Sum();
        return 1 + Indices.Descending(gains).TakeWhile(variable => (left -= gains[variable]) > 0).Count();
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
        return Score(size, predictions);
    }

    /// <summary>Scores ridge regression on the variables with the strongest trends in each fold.</summary>
    private ScoredSet Linear(EliminationPath[] paths, int size) => Score(size, workers.Context.Map(Indices.Upto(paths.Length), fold =>
            {
                HashSet<int> columns = [.. paths[fold].OrderByTrend.Take(size).SelectMany(workers.Table.ColumnsOf)];
                LinearTerm[] terms = Array.FindAll(workers.Table.LinearTerms, term => columns.Contains(term.Column));
                return Ridge.Predict(workers.Table, terms, target.Observed, folds.Each[fold], workers.Context);
            }));

    /// <summary>Pools the folds of each repeat, and averages over the repeats.</summary>
    /// <param name="size">The number of variables.</param>
    /// <param name="predictions">By fold, output and held-out row.</param>
    private ScoredSet Score(int size, float[][][] predictions)
    {
        var influence = new float[folds.Rows.Length];
        float[][] pooled = Array.ConvertAll(predictions[0], _ => new float[folds.Rows.Length]);
        double total = 0;
        double error = 0;
        for (int fold = 0; fold < predictions.Length; fold++)
        {
            int[] rows = folds.Each[fold].HeldOut;
            for (int output = 0; output < pooled.Length; output++)
            {
                for (int row = 0; row < rows.Length; row++)
                    pooled[output][_placeOfRow[rows[row]]] = predictions[fold][output][row];
            }
            if ((fold + 1) % Folds.InRepeat == 0)
                total += _skill.Of(pooled, influence);
            if (fold + 1 == Folds.InRepeat)
                error = RootSumOfSquares(influence);
        }
        return new ScoredSet(size, total / folds.Repeats, error, influence);
    }

    /// <summary>The standard error of the difference between two skills.</summary>
    private double Error(ScoredSet first, ScoredSet second)
    {
        float[] difference = [.. first.Influence];
        Kernels.AddTo(difference, second.Influence, -1);
        return RootSumOfSquares(difference) / folds.Repeats;
    }

    private double RootSumOfSquares(float[] influence)
    {
        RowUnits units = workers.Table.Units;
        var ofUnit = new float[units.Count];
        for (int place = 0; place < folds.Rows.Length; place++)
            ofUnit[units.UnitOfRow[folds.Rows[place]]] += influence[place];
        return Math.Sqrt(Kernels.Dot(ofUnit, ofUnit));
    }
}
