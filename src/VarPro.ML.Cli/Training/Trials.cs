using VarPro.ML.Evaluation;
using VarPro.ML.Selection;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>A trainer at its best stage, and how it did on held-out rows.</summary>
/// <param name="Learner">The trainer.</param>
/// <param name="Calibration">Null for numbers.</param>
/// <param name="Answers">The held-out rows of all the folds.</param>
/// <param name="Columns">How many columns the folds' models read, on average.</param>
/// <param name="Loss">The label's own loss, on those rows.</param>
internal sealed record Trial(Learner Learner, Calibration? Calibration, Answer[] Answers, double Columns, double Loss);

/// <summary>The user's metric, with 1 for a sign if more is better and else -1.</summary>
internal sealed record TrialMetric(string Name, int Sign, Func<Answer[], double> Of);

/// <summary>
/// Tries trainers in folds: to choose one and its settings, to calibrate it, and to compare the saved columns with all. Each
/// fold encodes from its own training rows. Rows that the selection kept on one side of its splits stay on one side of these.
/// </summary>
internal sealed class Trials
{
    private const int FewestRows = 30;

    private static readonly float[] Penalties = [0.02f, 0.2f, 2, 20];

    private readonly ModelTrainer _trainer;
    private readonly LabelForm _form;
    private readonly (long[] Train, long[] Test)[] _folds;
    private readonly int[] _sizes;
    private readonly Action<double> _advance;
    private readonly Threshold? _threshold;
    private readonly bool _mayBeLinear;
    private int _tried;

    public Trials(ModelTrainer trainer, SelectionRun whole, LabelForm form, Threshold? threshold, Action<double> advance)
    {
        int rows = whole.Result.Rows;
        if (rows < FewestRows)
        {
            throw new VarProException(
                Invariant($"Only {rows} rows have a value for '{whole.Result.LabelColumnName}'. ")
                    + Invariant($"Training with cross-validation needs at least {FewestRows}.")
            );
        }
        (_trainer, _form, _threshold, _advance) = (trainer, form, threshold, advance);
        if (whole.Scores.Verdict?.Grading is { } grading)
        {
            int[] counted = Array.ConvertAll(grading.Counted, own => Array.IndexOf(form.Classes, grading.Classes[own]));
            Metric = new TrialMetric(grading.Name, grading.Sign, answers => grading.Metric.Of!(answers, counted));
        }
        _folds = TrialFolds.Of(trainer, whole, form);
        int mostLeaves = (int)Math.Clamp(Math.Sqrt(rows) / 3, 8, 64);
        _sizes = [Math.Max(2, mostLeaves / 8), Math.Max(3, mostLeaves / 3), mostLeaves];
        _mayBeLinear = whole.FreeText.Length > 0 || whole.Scores.Validation is { IsLinear: true } or { Rival: not null };
    }

    public int FoldsRun => _folds.Length;

    /// <summary>The user's metric, which chooses the trees; null if there is none.</summary>
    public TrialMetric? Metric { get; }

    public (Trial Selected, Trial All) Run(SavedColumns saved)
    {
        var selected = new FoldRows[_folds.Length];
        var all = new FoldRows[_folds.Length];
        for (int fold = 0; fold < _folds.Length; fold++)
        {
            _advance(0.2 * fold / _folds.Length);
            (TrainingData read, string[] kept) = TrialFolds.Prepare(_trainer, saved, _folds[fold].Train, fold);
            string[] usable = [.. saved.Usable.Union(kept)];
            selected[fold] = Encode(read, kept, fold);
            all[fold] = kept.Length == usable.Length ? selected[fold] : Encode(read, usable, fold);
        }
        Trial best = Best(selected);
        Learner again = best.Learner is TreeSettings trees ? Trees(trees.Leaves) : best.Learner;
        return (best, all.SequenceEqual(selected) ? best : Try(all, again));
    }

    /// <summary>
    /// On thousands of words trees are slow, so they go on only if they win the first fit, and grow only while that pays.
    /// </summary>
    private Trial Best(FoldRows[] folds)
    {
        if (!_mayBeLinear)
            return _sizes.Select(leaves => Try(folds, Trees(leaves))).MinBy(LossOf)!;
        Trial linear = Penalties.Select(penalty => Try(folds, new LinearSettings(penalty, _folds[0].Train.Length))).MinBy(LossOf)!;
        if (FirstLoss(folds[0], linear.Learner) <= FirstLoss(folds[0], Trees(_sizes[1])))
            return linear;
        Trial trees = Try(folds, Trees(_sizes[0]));
        for (int size = 1; size < _sizes.Length && Try(folds, Trees(_sizes[size])) is var larger && Beats(larger, trees); size++)
            trees = larger;
        return Beats(trees, linear) ? trees : linear;
    }

    /// <summary>The loss of one model in one fold. Of many classes it is that of the commonest against the rest.</summary>
    private double FirstLoss(FoldRows fold, Learner learner)
    {
        if (_form.Models == 1)
            return Try([fold], learner, _form).Min(trial => trial.Loss);
        float commonest = fold.Train.Labels.CountBy(label => label).MaxBy(own => own.Value).Key;
        EncodedRows InTwo(EncodedRows rows) => rows with { Labels = Array.ConvertAll(rows.Labels, label => label == commonest ? 1f : 0) };
        FoldRows inTwo = fold with { Train = InTwo(fold.Train), Test = InTwo(fold.Test) };
        return Try([inTwo], learner, LabelForm.OfClasses(["no", "yes"])).Min(trial => trial.Loss);
    }

    private bool Beats(Trial trial, Trial other) => LossOf(trial).CompareTo(LossOf(other)) < 0;

    private TreeSettings Trees(int leaves) =>
        new(leaves, TreeSettings.MostTrialTrees, TreeSettings.TrialRate, Math.Clamp(_folds[0].Train.Length / 20, 2, 10));

    /// <summary>The usual loss breaks ties, which a count such as accuracy has many of.</summary>
    private (double, double) LossOf(Trial trial) => (-Metric?.Sign * Metric?.Of(trial.Answers) ?? 0, trial.Loss);

    private FoldRows Encode(TrainingData read, string[] inputs, int fold)
    {
        TableView train = _trainer.Rows([.. _folds[fold].Train]);
        Encoding encoding = _trainer.Encode(read, [.. inputs], train);
        EncodedRows Of(TableView rows) =>
            EncodedRows.Of(encoding.Transformer.Transform(rows.With(encoding.Inputs)), _trainer.RawColumns, _form);
        return new FoldRows(Of(train), Of(_trainer.Rows([.. _folds[fold].Test])), encoding.FeatureNames.Length);
    }

    private Trial Try(FoldRows[] folds, Learner learner) => Try(folds, learner, _form).MinBy(LossOf)!;

    /// <summary>A trial for each of the learner's stages.</summary>
    private IEnumerable<Trial> Try(FoldRows[] folds, Learner learner, LabelForm form)
    {
        var scores = new float[folds.Length * form.Models][][];
        double tries = _sizes.Length + 1 + (_mayBeLinear ? Penalties.Length + 2 : 0);
        int done = 0;
        _trainer.InParallel(scores.Length, fit =>
        {
            FoldRows rows = folds[fit / form.Models];
            scores[fit] = TrialFit.Scores(rows.Train, rows.Test, form, fit % form.Models, learner);
            _advance(0.2 + 0.8 * (_tried + Interlocked.Increment(ref done) / (double)scores.Length) / tries);
        });
        _tried++;
        float[] Pooled(int model, int stage) => [.. folds.SelectMany((_, fold) => scores[fold * form.Models + model][stage])];
        Trial At(Learner stage, int place) =>
            Judge(folds, stage, form, [.. Enumerable.Range(0, form.Models).Select(own => Pooled(own, place))]);
        return learner.Stages.Select(At);
    }

    /// <param name="folds">The folds.</param>
    /// <param name="learner">The trainer.</param>
    /// <param name="form">The label.</param>
    /// <param name="scores">By model, then held-out row.</param>
    private Trial Judge(FoldRows[] folds, Learner learner, LabelForm form, float[][] scores)
    {
        float[] labels = [.. folds.SelectMany(fold => fold.Test.Labels)];
        float[] weights = [.. folds.SelectMany(fold => fold.Test.Weights)];
        float mean = weights.Average();
        float[][] logOdds = scores.Length > 1 ? scores : [new float[labels.Length], scores[0]];
        Calibration? calibration = form.HasClasses
            ? Calibration.Fit(logOdds, labels, Array.ConvertAll(weights, weight => weight / mean))
            : null;

        // With fewer folds than five, each is dealt into parts, so that there are five or more to take a standard error over.
        int each = (TrialFolds.Count + folds.Length - 1) / folds.Length;
        int[] parts = [.. folds.SelectMany((rows, fold) => rows.Test.Labels.Select((_, row) => fold * each + row % each))];
        Answer AnswerOf(float label, int row)
        {
            double[] predicted = calibration is null ? [form.NumberOf(scores[0][row])] : new double[logOdds.Length];
            calibration?.Write(logOdds, row, predicted);
            return new Answer(label, weights[row], predicted, parts[row])
            {
                Called = Threshold.Choose(_threshold, form.Classes, predicted),
            };
        }
        Answer[] answers = [.. labels.Select(AnswerOf)];
        return new Trial(learner, calibration, answers, folds.Average(fold => fold.Columns), form.Loss(answers));
    }

    private sealed record FoldRows(EncodedRows Train, EncodedRows Test, int Columns);
}
