using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Selection;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>A trainer at one stage, tried on a set of variables in each fold.</summary>
internal sealed record Trial(Learner Learner, Evaluator Evaluator, int[][] Sets)
{
    /// <summary>The label's own loss on the held-out rows.</summary>
    public double Loss => Evaluator.Score(Sets).Value;

    public Calibration? Calibration => ((TrialLearner)Evaluator.Learner).Calibration;
}

/// <summary>
/// Tries trainers in the selection's folds: to choose one and its settings, to calibrate it, and to compare the kept columns with all.
/// </summary>
internal sealed class Trials
{
    private const int FewestRows = 30;

    private static readonly float[] Penalties = [0.02f, 0.2f, 2, 20];

    private readonly LabelForm _form;
    private readonly Threshold? _threshold;
    private readonly Action<double> _advance;
    private readonly FitContext _context;
    private readonly TrialFolds _folds;
    private readonly BoundMetric _loss;
    private readonly int[] _usable;
    private readonly int[] _sizes;
    private readonly bool _mayBeLinear;
    private int _tried;

    public Trials(ModelTrainer trainer, SelectionRun selection, LabelForm form, Threshold? threshold, Action<double> advance)
    {
        int rows = selection.Result.Rows;
        if (rows < FewestRows)
        {
            throw new VarProException(
                Invariant($"Only {rows} rows have a value for '{selection.Result.LabelColumnName}'. ")
                    + Invariant($"Training with cross-validation needs at least {FewestRows}.")
            );
        }
        (_form, _threshold, _advance, _context, Metric) = (form, threshold, advance, trainer.NewContext(), trainer.Metric);
        _folds = new TrialFolds(trainer, selection.Data, form, _context);
        _loss = new BoundMetric(form.Loss, _folds.Folds);
        int mostLeaves = (int)Math.Clamp(Math.Sqrt(rows) / 3, 8, 64);
        _sizes = [Math.Max(2, mostLeaves / 8), Math.Max(3, mostLeaves / 3), mostLeaves];
        _mayBeLinear = selection.FreeText.Length > 0 || selection.Stage.Analysis.Validation is { MayBeLinear: true };

        // All the rows chose the kept columns, so each fold takes its own in place of any doubtful ones.
        (Ranking ranking, FeatureOrder? order) = (selection.Stage.Ranking, selection.Stage.Order);
        _usable = ranking.VariablesOf(selection.Result.Features.Where(feature => feature.IsUsable));
        int[] kept = [.. ranking.VariablesOf(selection.Result.Kept).Intersect(_usable)];
        Sets = order?.SetsLike(kept)[.._folds.Folds.Each.Length] ?? Array.ConvertAll(_folds.Folds.Each, _ => kept);
        Replaced = kept.Count(variable => !Array.TrueForAll(Sets, set => set.Contains(variable)));
    }

    /// <summary>The user's metric, which chooses the trees; null if there is none.</summary>
    public VarProMetric? Metric { get; }

    /// <summary>How many of the kept variables some fold replaced with one of its own.</summary>
    public int Replaced { get; }

    private int[][] Sets { get; }

    private int TrainingRows => _folds.Folds.Each[0].Growing.Length;

    public (Trial Selected, Trial All) Run()
    {
        Trial best = Best();
        Learner again = best.Learner is TreeSettings trees ? Trees(trees.Leaves) : best.Learner;
        return (best, Sets[0].Length == _usable.Length ? best : Try(again, Array.ConvertAll(Sets, _ => _usable)));
    }

    /// <summary>How many columns the folds' models read, on average.</summary>
    public double ColumnsOf(Trial trial) => trial.Sets.Select((set, fold) => _folds.Encoded(fold, set).Columns).Average();

    /// <summary>
    /// On thousands of words trees are slow, so they go on only if they win the first fit, and grow only while that pays.
    /// </summary>
    private Trial Best()
    {
        if (!_mayBeLinear)
            return _sizes.Select(leaves => Try(Trees(leaves), Sets)).MinBy(LossOf)!;
        Trial linear = Penalties.Select(penalty => Try(new LinearSettings(penalty, TrainingRows), Sets)).MinBy(LossOf)!;
        if (FirstLoss(linear.Learner) <= FirstLoss(Trees(_sizes[1])))
            return linear;
        Trial trees = Try(Trees(_sizes[0]), Sets);
        for (int size = 1; size < _sizes.Length && Try(Trees(_sizes[size]), Sets) is var larger && Beats(larger, trees); size++)
            trees = larger;
        return Beats(trees, linear) ? trees : linear;
    }

    /// <summary>The loss of one model in the first fold. Of many classes it is that of the commonest against the rest.</summary>
    private double FirstLoss(Learner learner)
    {
        Folds first = _folds.Folds.With(_folds.Folds.Each[..1]);
        if (_form.Models == 1)
            return Stages(learner, Sets[..1], new BoundMetric(_form.Loss, first), _form, _folds.Encoded).Min(trial => trial.Loss);
        Target target = first.Target;
        int commonest = Array.IndexOf(target.Plain, target.Plain.MaxBy(output => output.Mean));
        float place = Array.IndexOf(_form.Classes, target.NameOf(commonest));
        EncodedRows InTwo(EncodedRows rows) => rows with { Labels = Array.ConvertAll(rows.Labels, label => label == place ? 1f : 0) };
        FoldRows rows = _folds.Encoded(0, Sets[0]);
        rows = rows with { Train = InTwo(rows.Train), Test = InTwo(rows.Test) };
        var two = LabelForm.OfClasses(["no", "yes"]);
        target = new Target(target.Task, two.Classes, [target.Observed[commonest]], [target.Plain[commonest]]);
        return Stages(learner, Sets[..1], new BoundMetric(two.Loss, first with { Target = target }), two, (_, _) => rows)
            .Min(trial => trial.Loss);
    }

    private bool Beats(Trial trial, Trial other) => LossOf(trial).CompareTo(LossOf(other)) < 0;

    private TreeSettings Trees(int leaves) =>
        new(leaves, TreeSettings.MostTrialTrees, TreeSettings.TrialRate, Math.Clamp(TrainingRows / 20, 2, 10));

    /// <summary>The usual loss breaks ties, which a count such as accuracy has many of.</summary>
    private (double, double) LossOf(Trial trial)
    {
        Evaluator? asked = Metric is null ? null : trial.Evaluator.By(Metric);
        return (-asked?.Metric.Sign * asked?.Score(trial.Sets).Value ?? 0, trial.Loss);
    }

    private Trial Try(Learner learner, int[][] sets) => Stages(learner, sets, _loss, _form, _folds.Encoded).MinBy(LossOf)!;

    private IEnumerable<Trial> Stages(Learner learner, int[][] sets, BoundMetric loss, LabelForm form, Func<int, int[], FoldRows> rowsOf)
    {
        double tries = _sizes.Length + 1 + (_mayBeLinear ? Penalties.Length + 2 : 0);
        int before = _tried++;
        var models = new TrialModels(rowsOf, form, learner, share => _advance((before + share) / tries));
        Evaluator At(int stage) => new(new TrialLearner(models, stage, form, loss.Classes, _threshold), loss, _usable, _context);
        return learner.Stages.Select((settings, stage) => new Trial(settings, At(stage), sets));
    }
}
