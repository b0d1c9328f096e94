using Microsoft.ML;
using VarPro.ML.Cli.Output;
using VarPro.ML.Selection;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>A model, and what there is to say of it.</summary>
/// <param name="Model">The model.</param>
/// <param name="Recipe">How it was made.</param>
/// <param name="Selection">The selection on all the rows.</param>
/// <param name="Comparison">The table of held-out metrics.</param>
/// <param name="Remarks">Lines to follow it.</param>
internal sealed record TrainedModel(ITransformer Model, ModelRecipe Recipe, VarProResult Selection, string Comparison, string[] Remarks)
{
    /// <summary>Of two classes, the rarer, with the user's threshold or else one half.</summary>
    public Threshold? Threshold { get; private init; }

    /// <summary>Selects, tries trainers in folds, and trains the best on all the rows.</summary>
    /// <param name="trainer">The table and the plan.</param>
    /// <param name="least">The user's threshold, if any.</param>
    /// <param name="progress">The progress line.</param>
    public static TrainedModel Of(ModelTrainer trainer, double? least, ProgressLine progress)
    {
        SelectionRun selection = trainer.Select(progress);
        LabelForm form = trainer.FormOf(selection);
        bool isBinary = form.Classes.Length == 2;
        if (least is not null && !isBinary)
        {
            throw new VarProException(
                $"--threshold needs a label of two classes, and '{selection.Result.LabelColumnName}' is not one. Leave it out."
            );
        }

        string? positive = isBinary ? trainer.PositiveClass(form.Classes) : null;
        string? rarer = isBinary ? trainer.RarerClass() : null;
        Threshold? threshold = least is { } probability ? new Threshold(rarer!, probability) : null;

        var trials = new Trials(trainer, selection, form, threshold, fraction => progress.Show("Cross-validating", fraction));
        (Trial best, Trial all) = trials.Run();

        progress.Show("Training on all rows", 0);
        HashSet<string> kept = [.. selection.Result.Kept.SelectMany(feature => feature.Inputs)];
        Encoding encoding = trainer.Encode(selection.Data, kept, trainer.LabelledRows);
        Learner learner = best.Learner.ForAllRows();
        var recipe = new ModelRecipe(encoding, form, learner, trainer.TrainerColumns, best.Calibration, threshold, positive);

        // One against all logs the start of each class's model.
        int begun = 0;
        trainer.Context.Log += (_, entry) =>
        {
            if (entry.RawMessage.StartsWith("Training learner", StringComparison.Ordinal))
                progress.Show("Training on all rows", (double)begun++ / form.Models);
        };
        ITransformer model = recipe.Fit(trainer.Context, trainer.LabelledRows.With(encoding.Inputs));

        var report = new TrialReport(trials, best, positive, threshold);
        string?[] remarks =
        [
            positive is null ? null : $"AUC, F1 and the probability are those of the class '{positive}'.",
            .. rarer is null ? [] : report.Thresholds(rarer),
            (
                selection.Result.Selected.Count > 0
                    ? Invariant($"Trained on {encoding.FeatureNames.Length} column(s): ")
                    : "Nothing was selected, so it trained on the top-ranked: "
            ) + $"{DisplayText.List(encoding.FeatureNames)}.",
            trials.Replaced == 0
                ? null
                : Invariant(
                    $"{trials.Replaced} of them may owe their place to chance, so each fold chose its own, lest the metrics flatter them."
                ),
            learner.Describe(form) + (form.IsNeverNegative ? ", and never predicts below zero." : "."),
            TrialReport.Shortfall(best, selection.Result) is { } shortfall ? $"Warning: {shortfall}" : null,
        ];
        string comparison = report.Comparison(all, trainer.TrainerColumns.Weight is not null);
        return new TrainedModel(model, recipe, selection.Result, comparison, [.. remarks.OfType<string>()])
        {
            Threshold = rarer is null ? null : threshold ?? new Threshold(rarer, 0.5),
        };
    }
}
