using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;
using VarPro.ML.Trees;

namespace VarPro.ML.Importance;

/// <summary>The rules that the default method releases in each fold: the user's, FastTree's, or the fold's own trees.</summary>
internal sealed class FoldRules
{
    private readonly Problem _problem;
    private readonly CrossValidation _validation;
    private readonly Folds _folds;
    private readonly float[][] _outputs;
    private readonly WorkerPool _workers;

    public FoldRules(Problem problem, CrossValidation validation)
    {
        (_problem, _validation, _folds) = (problem, validation, validation.Folds);
        (_outputs, _workers) = (problem.Target.Observed, problem.Workers);
        if (problem.Target.Survival is { } times)
        {
            (_outputs, float[] weights) = SurvivalTarget.PerExposure(problem.Target, times);
            _workers = new WorkerPool(_workers.Table.WithWeights(weights), _workers.Context);
        }
    }

    /// <summary>The models that give rules: the one before the best, which has shed most noise, and that of all variables.</summary>
    public static BoostedTrees[] ModelsOf(EliminationRun run, int bestStep) =>
        bestStep > 1 ? [run.Models[bestStep - 1], run.Models[0]] : [run.Models[0]];

    public Ensemble[] Ensembles()
    {
        if (_problem.GivenRules is { } given)
            return InEachFold(_problem.GivenRate, _ => [given]);
        EliminationRun[] runs = _validation.Runs;
        if (_problem.Options.Rules == VarProRules.FastTree)
        {
            var fastTree = new FastTreeRules(_problem.Workers, _problem.Target.Observed);
            RuleSet[][] trained = fastTree.Train(_folds.Splits, fold => SamplerOf(runs[fold]));
            return InEachFold(Boosting.LearningRate, fold => [trained[fold]]);
        }
        int step = _problem.IsGuided ? _validation.BestStep : 0;
        return InEachFold(Boosting.LearningRate, fold => ModelsOf(runs[fold], step).Select(model => model.Trees));
    }

    /// <summary>
    /// By variable its held-out gains, null if no rule mentions it, and its share of what the rules explain; and the variables that fail
    /// on the user's validation rows.
    /// </summary>
    public (ReleaseGain[]?[] Gains, double[] Shares, int[] Failing) Release(Ensemble[] ensembles)
    {
        _workers.Context.BeginStage("Boosting rules");
        ReleasedModel model = Fit(ensembles);
        int[] failing = _problem.Training is null ? [] : Agreement.Failing(model, _folds.Training, _folds.Rows, _outputs, _workers.Table);
        return (Gains(model, _folds.Rows), model.Shares(_workers.Table.Variables), failing);
    }

    /// <summary>
    /// The gains, after some variables have each had a tree of their own on all the rows. The folds' trees grow on samples, in which a
    /// rare value or a faint effect of a large table may not show.
    /// </summary>
    public ReleaseGain[]?[] WithOwnTrees(ReleaseGain[]?[] gains, int[] variables)
    {
        if (variables.Length == 0 || _problem.Options.Rules != VarProRules.Trees)
            return gains;
        _workers.Context.BeginStage("Growing trees for faint features");
        var ensembles = new Ensemble[_folds.InRepeat];
        _workers.ForEach(ensembles.Length, (fold, workspace) =>
        {
            int[] growing = workspace.Rows[_folds.Splits.Arrange(fold, workspace.Rows).Growing];
            RuleSet[] trees = OwnTrees(variables, growing, fold, workspace);
            ensembles[fold] = new Ensemble(fold, _folds.Each[fold].Table, trees, LearningRate: 1, growing, []);
        });
        ReleaseGain[]?[] refitted = Gains(Fit(ensembles), Indices.Upto(_workers.Table.Rows)[(_problem.Training?.Table.Rows ?? 0)..]);
        return [.. gains.Zip(refitted, (first, second) => first is null || second?[^1].Z > first[^1].Z ? second : first)];
    }

    /// <summary>A small tree on each variable alone. A leaf may be light, as the rows of a rare class are in a sampled table.</summary>
    private RuleSet[] OwnTrees(int[] variables, int[] growing, int fold, Workspace workspace)
    {
        Rng random = _workers.Context.Random(RandomStream.OwnTrees, fold);
        workspace = workspace.On(_folds.Each[fold].Table);
        int[] rows = [.. growing];
        float lightest = _workers.Table.Weights.Min() / 2;
        return Array.ConvertAll(variables, RuleSet (variable) =>
        {
            _workers.Context.Checkpoint();
            int[] columns = _workers.Table.ColumnsOf(variable);
            var shape = new TreeShape(MaxDepth: 2, MinRowsToSplit: 2, lightest, Candidates: columns.Length);
            var sampler = new ColumnSampler(columns, Array.ConvertAll(columns, _ => 1.0));
            return workspace.Grower.Grow(rows, _outputs, shape, sampler, ref random);
        });
    }

    /// <summary>Where a label is fitted both winsorized and as given, a variable has the clearer of its two gains.</summary>
    private ReleaseGain[]?[] Gains(ReleasedModel model, int[] rows)
    {
        ReleaseGain[]?[] gains = ReleaseGains.Measure(model, rows, _outputs, _workers);
        int outputs = _problem.Target.Outputs;
        ReleaseGain[] Clearer(ReleaseGain[] both) =>
            ReleaseGain.WithMean(
                [.. both[..outputs].Zip(both[outputs..], (winsorized, given) => given.Z > winsorized.Z ? given : winsorized)]
            );
        return _problem.Target.FollowsTails
            ? Array.ConvertAll(gains, ofVariable => ofVariable is null ? null : Clearer(ofVariable))
            : gains;
    }

    private ReleasedModel Fit(Ensemble[] ensembles) => BoostedRelease.Fit(ensembles, _folds.Splits, _outputs, _workers);

    /// <summary>A fold's first ensemble is its best, and alone gives the shares.</summary>
    private Ensemble[] InEachFold(double learningRate, Func<int, IEnumerable<RuleSet[]>> rulesOf)
    {
        IEnumerable<Ensemble> Of(Fold fold, int index) =>
            rulesOf(index)
                .Select(
                    (rules, place) =>
                        new Ensemble(index, fold.Table, rules, learningRate, fold.Growing, place == 0 ? fold.HeldOut : [])
                        {
                            FirstCountedOutput = _outputs.Length - _problem.Target.Outputs,
                        }
                );
        return [.. _folds.Each.SelectMany(Of)];
    }

    /// <summary>A fold's FastTree is given the columns that the same fold's own trees favour.</summary>
    private ColumnSampler SamplerOf(EliminationRun run) =>
        new(
            _problem.IsGuided
                ? SplitWeights.WithFloor(Array.ConvertAll(SplitGains.FittedGains(run.Models, _workers.Table), Math.Sqrt))
                : _problem.GivenWeights()
        );
}
