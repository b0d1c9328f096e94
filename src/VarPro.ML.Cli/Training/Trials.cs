using VarPro.ML.Cli.Tables;
using VarPro.ML.Judging;
using VarPro.ML.Selection;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>Some trees at their best number, and how they did on held-out rows.</summary>
/// <param name="Settings">Their settings.</param>
/// <param name="Calibration">Null for numbers.</param>
/// <param name="Answers">The held-out rows of all the folds.</param>
/// <param name="Columns">How many columns the folds' models read, on average.</param>
internal sealed record Trial(TreeSettings Settings, Calibration? Calibration, Answer[] Answers, double Columns)
{
    public double Loss { get; } = Calibration is null ? Answers.RootMeanSquaredError() : Answers.LogLoss();
}

/// <summary>The user's metric, with 1 for a sign if more is better and else -1.</summary>
internal sealed record TrialMetric(string Name, int Sign, Func<Answer[], double> Of);

/// <summary>
/// Tries FastTree in folds: to choose the trees' size and number, to calibrate them, and to compare the saved columns with all. Each
/// fold encodes from its own training rows. Rows that the selection kept on one side of its splits stay on one side of these.
/// </summary>
internal sealed class Trials
{
    public const int Folds = 5;

    private const int FewestRows = 30;

    // Folds are run until so many rows have been held out, or so many models are fitted for each setting.
    private const int EnoughRows = 2500;
    private const int MostModels = 48;

    private const double Rate = 0.15;
    private const int MostTrees = 120;

    private readonly ModelTrainer _trainer;
    private readonly LabelForm _form;
    private readonly (long[] Train, long[] Test)[] _folds;
    private readonly int[] _sizes;
    private readonly Action<double> _advance;
    private readonly Threshold? _threshold;
    private int _fitted;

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
        _folds = [.. whole.Rows.Folds(Folds, trainer.Seed)];
        int wanted = (int)Math.Ceiling((double)EnoughRows / Math.Max(1, _folds[0].Test.Length));
        _folds = _folds[..Math.Clamp(Math.Min(wanted, MostModels / form.Models), 1, Folds)];
        int mostLeaves = (int)Math.Clamp(Math.Sqrt(rows) / 3, 8, 64);
        _sizes = [Math.Max(2, mostLeaves / 8), Math.Max(3, mostLeaves / 3), mostLeaves];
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
            SelectionRun run = _trainer.Select([.. _folds[fold].Train]);
            string[] kept = saved.In(run.Result);
            string[] usable = [.. run.Result.WithCutoff(VarProCutoff.Top(int.MaxValue)).SelectedInputs.Union(kept)];
            selected[fold] = Encode(run, kept, fold);
            all[fold] = kept.Length == usable.Length ? selected[fold] : Encode(run, usable, fold);
        }
        Trial best = _sizes.Select(leaves => Try(selected, leaves)).MinBy(LossOf)!;
        return (best, all.SequenceEqual(selected) ? best : Try(all, best.Settings.Leaves));
    }

    /// <summary>The last model has more rows and smaller steps, and so needs more trees. Trees that were still gaining get more again.</summary>
    public static TreeSettings ForAllRows(TreeSettings tried) =>
        tried with
        {
            Rate = tried.Rate / 2,
            Trees = (int)(2 * tried.Trees * (tried.Trees == MostTrees ? 2 : 1.15)),
        };

    /// <summary>The usual loss breaks ties, which a count such as accuracy has many of.</summary>
    private (double, double) LossOf(Trial trial) => (-Metric?.Sign * Metric?.Of(trial.Answers) ?? 0, trial.Loss);

    private FoldRows Encode(SelectionRun run, string[] inputs, int fold)
    {
        TableView train = _trainer.Rows([.. _folds[fold].Train]);
        Encoding encoding = _trainer.Encode(run, [.. inputs], train);
        EncodedRows Of(TableView rows) =>
            EncodedRows.Of(encoding.Transformer.Transform(rows.With(encoding.Inputs)), _trainer.RawColumns, _form);
        return new FoldRows(Of(train), Of(_trainer.Rows([.. _folds[fold].Test])), encoding.FeatureNames.Length);
    }

    private Trial Try(FoldRows[] folds, int leaves)
    {
        var settings = new TreeSettings(leaves, MostTrees, Rate, Math.Clamp(folds[0].Train.Labels.Length / 20, 2, 10));
        int[] stages = [.. Enumerable.Range(0, 10).Select(stage => (int)Math.Round(MostTrees * Math.Pow(0.72, 9 - stage)))];
        int fits = folds.Length * _form.Models;
        var scores = new float[fits][][];
        _trainer.InParallel(fits, fit =>
        {
            FoldRows rows = folds[fit / _form.Models];
            scores[fit] = TrialFit.Scores(rows.Train, rows.Test, _form, fit % _form.Models, settings, stages);
            _advance(0.2 + 0.8 * Interlocked.Increment(ref _fitted) / (fits * (_sizes.Length + 1)));
        });
        float[] Pooled(int model, int stage) => [.. folds.SelectMany((_, fold) => scores[fold * _form.Models + model][stage])];
        return stages
            .Select(
                (trees, stage) =>
                    Judge(
                        folds,
                        settings with
                        {
                            Trees = trees,
                        },
                        [.. Enumerable.Range(0, _form.Models).Select(model => Pooled(model, stage))]
                    )
            )
            .MinBy(LossOf)!;
    }

    /// <param name="folds">The folds.</param>
    /// <param name="settings">The trees.</param>
    /// <param name="scores">By model, then held-out row.</param>
    private Trial Judge(FoldRows[] folds, TreeSettings settings, float[][] scores)
    {
        float[] labels = [.. folds.SelectMany(fold => fold.Test.Labels)];
        float[] weights = [.. folds.SelectMany(fold => fold.Test.Weights)];
        float mean = weights.Average();
        float[][] logOdds = scores.Length > 1 ? scores : [new float[labels.Length], scores[0]];
        Calibration? calibration = _form.HasClasses
            ? Calibration.Fit(logOdds, labels, Array.ConvertAll(weights, weight => weight / mean))
            : null;

        // With fewer folds than five, each is dealt into parts, so that there are five or more to take a standard error over.
        int each = (Folds + folds.Length - 1) / folds.Length;
        int[] parts = [.. folds.SelectMany((rows, fold) => rows.Test.Labels.Select((_, row) => fold * each + row % each))];
        Answer AnswerOf(float label, int row)
        {
            double[] predicted = calibration is null ? [_form.NumberOf(scores[0][row])] : new double[logOdds.Length];
            calibration?.Write(logOdds, row, predicted);
            return new Answer(label, weights[row], predicted, parts[row])
            {
                Called = Threshold.Choose(_threshold, _form.Classes, predicted),
            };
        }
        return new Trial(settings, calibration, [.. labels.Select(AnswerOf)], folds.Average(fold => fold.Columns));
    }

    private sealed record FoldRows(EncodedRows Train, EncodedRows Test, int Columns);
}
