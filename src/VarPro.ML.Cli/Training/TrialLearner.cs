using VarPro.ML.Evaluation;

namespace VarPro.ML.Cli.Training;

/// <summary>
/// One stage of a trainer, as the saved model would predict with it. Its classes are calibrated on all the folds' test rows.
/// </summary>
/// <param name="models">The trainer's models.</param>
/// <param name="stage">The stage.</param>
/// <param name="form">The label.</param>
/// <param name="classes">The classes in the metric's order.</param>
/// <param name="threshold">The user's threshold, if any.</param>
internal sealed class TrialLearner(TrialModels models, int stage, LabelForm form, string[] classes, Threshold? threshold) : ILearner
{
    /// <summary>That of the last set which was predicted; null for numbers.</summary>
    public Calibration? Calibration { get; private set; }

    public Predictions[] Predict(int[][] sets, FitContext context)
    {
        (EncodedRows Rows, float[][] Scores)[] folds = models.At(stage, sets, context);
        if (!form.HasClasses)
            return [.. folds.Select(fold => new Predictions([[.. fold.Scores[0].Select(form.NumberOf)]]) { Labels = fold.Rows.Labels })];
        float[][][] logOdds = [.. folds.Select(fold => fold.Scores is [var second] ? [new float[second.Length], second] : fold.Scores)];
        float[] weights = [.. folds.SelectMany(fold => fold.Rows.Weights)];
        float mean = weights.Average();
        Calibration = Calibration.Fit(
            [.. form.Classes.Select(float[] (_, ofClass) => [.. logOdds.SelectMany(fold => fold[ofClass])])],
            [.. folds.SelectMany(fold => fold.Rows.Labels)],
            Array.ConvertAll(weights, weight => weight / mean)
        );
        return Array.ConvertAll(logOdds, Calibrated);
    }

    private Predictions Calibrated(float[][] logOdds)
    {
        int rows = logOdds[0].Length;
        int[] places = Array.ConvertAll(classes, name => Array.IndexOf(form.Classes, name));
        float[][] values = Array.ConvertAll(classes, _ => new float[rows]);
        var called = new int[rows];
        var chances = new double[logOdds.Length];
        for (int row = 0; row < rows; row++)
        {
            Calibration!.Write(logOdds, row, chances);
            for (int ofClass = 0; ofClass < values.Length; ofClass++)
                values[ofClass][row] = (float)chances[places[ofClass]];
            called[row] = Math.Max(0, Array.IndexOf(places, Threshold.Choose(threshold, form.Classes, chances)));
        }
        return new Predictions(values) { Called = called };
    }
}
