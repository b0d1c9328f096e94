using Microsoft.ML;
using Microsoft.ML.Calibrators;

namespace VarPro.ML.Cli.Training;

/// <summary>
/// One trainer's models in the folds. A fit passes through several stages, and each stage is a learner for the evaluator.
/// </summary>
/// <param name="rowsOf">A fold's encoded rows for a set of variables.</param>
/// <param name="form">The label.</param>
/// <param name="learner">The trainer.</param>
/// <param name="advance">Receives the share of the models that have been fitted.</param>
internal sealed class TrialModels(Func<int, int[], FoldRows> rowsOf, LabelForm form, Learner learner, Action<double> advance)
{
    /// <summary>Log-odds of one in a thousand, for a class that a fold's training rows lack.</summary>
    private const float Unseen = -7;

    private readonly Dictionary<int[][], float[][][]> _scores = [];

    /// <summary>By fold, its test rows, and by model and row their scores at one stage. For a class, a score is its log-odds.</summary>
    public (EncodedRows Rows, float[][] Scores)[] At(int stage, int[][] sets, FitContext context)
    {
        FoldRows[] folds = [.. sets.Select((set, fold) => rowsOf(fold, set))];
        if (!_scores.TryGetValue(sets, out float[][][]? scores))
        {
            // FastTree keeps few threads busy on a small table, so several fits run at once.
            int[] fits = Indices.Upto(folds.Length * form.Models);
            int done = 0;
            scores = _scores[sets] = context.Map(fits, fit =>
            {
                float[][] byStage = Fit(folds[fit / form.Models], fit % form.Models);
                advance(Interlocked.Increment(ref done) / (double)fits.Length);
                return byStage;
            });
        }
        return [.. folds.Zip(scores.Chunk(form.Models), (fold, models) => (fold.Test, Array.ConvertAll(models, model => model[stage])))];
    }

    /// <summary>Fits one of the label's models, and scores the test rows at each stage.</summary>
    private float[][] Fit(FoldRows rows, int model)
    {
        (EncodedRows train, EncodedRows test, _) = rows;
        int ofClass = form.Models == 1 ? 1 : model;
        if (form.HasClasses && !train.Labels.Contains(ofClass))
            return Array.ConvertAll(learner.Stages, _ => Array.ConvertAll(test.Labels, _ => Unseen));
        var ml = new MLContext(0);
        ITransformer fitted = form.HasClasses
            ? learner.ForTwoClasses(train.ViewColumns).Make(ml).Fit(train.View(ml, label => label == ofClass))
            : learner.ForNumbers(train.ViewColumns, form.IsNeverNegative).Make(ml).Fit(train.View(ml, form.AsFitted));
        object parameters = ((IPredictionTransformer<object>)fitted).Model;
        parameters = (parameters as CalibratedModelParametersBase)?.SubModel ?? parameters;
        return learner.Scores(parameters, test.Features, form.HasClasses ? learner.LogOddsOfScore : 1);
    }
}
