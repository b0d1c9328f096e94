using Microsoft.ML;
using Microsoft.ML.Calibrators;

namespace VarPro.ML.Cli.Training;

/// <summary>Fits one of the label's models to one fold, and scores its test rows at each of the learner's stages.</summary>
internal static class TrialFit
{
    /// <summary>Log-odds of one in a thousand, for a class that a fold's training rows lack.</summary>
    private const float Unseen = -7;

    /// <summary>By stage, then test row: the model's score or, for a class, its log-odds.</summary>
    /// <param name="train">The fold's training rows.</param>
    /// <param name="test">Its test rows.</param>
    /// <param name="form">The label.</param>
    /// <param name="model">Which of the label's models.</param>
    /// <param name="learner">The trainer.</param>
    public static float[][] Scores(EncodedRows train, EncodedRows test, LabelForm form, int model, Learner learner)
    {
        int own = form.Models == 1 ? 1 : model;
        if (form.HasClasses && !train.Labels.Contains(own))
            return Array.ConvertAll(learner.Stages, _ => Array.ConvertAll(test.Labels, _ => Unseen));
        var ml = new MLContext(0);
        ITransformer fitted = form.HasClasses
            ? learner.ForTwoClasses(train.ViewColumns).Make(ml).Fit(train.View(ml, label => label == own))
            : learner.ForNumbers(train.ViewColumns, form.IsNeverNegative).Make(ml).Fit(train.View(ml, form.AsFitted));
        object parameters = ((IPredictionTransformer<object>)fitted).Model;
        parameters = (parameters as CalibratedModelParametersBase)?.SubModel ?? parameters;
        return learner.Scores(parameters, test.Features, form.HasClasses ? learner.LogOddsOfScore : 1);
    }
}
