using VarPro.ML.Selection;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>The folds that trainers are tried in. What goes wrong in one is said to be that fold's, and not the file's.</summary>
internal static class TrialFolds
{
    public const int Count = 5;

    // Folds are run until so many rows have been held out, or so many models are fitted for each setting.
    private const int EnoughRows = 2500;
    private const int MostModels = 48;

    public static (long[] Train, long[] Test)[] Of(ModelTrainer trainer, SelectionRun whole, LabelForm form)
    {
        (long[] Train, long[] Test)[] folds = [.. whole.Rows.Folds(Count, trainer.Seed)];
        int wanted = (int)Math.Ceiling((double)EnoughRows / Math.Max(1, folds[0].Test.Length));
        int run = Math.Clamp(Math.Min(wanted, MostModels / form.Models), 1, Count);

        // Held-out rows that all have one label cannot judge or calibrate a model.
        while (run < Count && trainer.SomeLabels(folds[..run].SelectMany(fold => fold.Test)).Length < 2)
            run++;
        foreach ((long[] train, _) in folds[..run])
        {
            if (trainer.SomeLabels(train) is not [var only])
                continue;
            throw new VarProException(
                $"The rows in which '{whole.Result.LabelColumnName}' is not '{DisplayText.Excerpt(only, 40)}' all fall in one of the "
                    + Invariant($"{Count} folds, so a model cannot both learn from such rows and be tried on others. ")
                    + (
                        whole.Rows.Units.IsOrdered
                            ? "The folds are stretches of time. Add such rows from other times, or use --independent-rows instead."
                            : "Add more such rows, from other groups if there are groups."
                    )
            );
        }
        return folds[..run];
    }

    public static (TrainingData Read, string[] Inputs) Prepare(ModelTrainer trainer, SavedColumns saved, long[] rows, int fold)
    {
        try
        {
            return saved.In(trainer, [.. rows]);
        }
        catch (VarProException error)
        {
            throw new VarProException(
                Invariant($"The whole file is fine, but not the {rows.Length} rows that fold {fold + 1} of {Count} learns from. ")
                    + ("Of those rows alone: " + error.Said),
                error
            );
        }
    }
}
