using VarPro.ML.Evaluation;
using VarPro.ML.Selection;
using static System.FormattableString;

namespace VarPro.ML.Cli.Training;

/// <summary>The rows of one fold after the encoding, which learned from its training rows alone.</summary>
internal sealed record FoldRows(EncodedRows Train, EncodedRows Test, int Columns);

/// <summary>The selection's own folds, as the rows that trainers are tried on.</summary>
internal sealed class TrialFolds
{
    // Folds are run until so many rows have been held out, or so many models are fitted for each setting.
    private const int EnoughRows = 2500;
    private const int MostModels = 48;

    private readonly ModelTrainer _trainer;
    private readonly TrainingData _data;
    private readonly LabelForm _form;
    private readonly Dictionary<(int Fold, int[] Set), FoldRows> _encoded = [];

    public TrialFolds(ModelTrainer trainer, TrainingData data, LabelForm form, FitContext context)
    {
        (_trainer, _data, _form) = (trainer, data, form);
        Folds whole = Folds.Whole(data.Table, data.Target, context);
        int count = Math.Clamp(MostModels / form.Models, 1, whole.HoldingOut(EnoughRows).Each.Length);

        // Held-out rows that all have one label cannot judge or calibrate a model.
        while (count < Folds.Parts && trainer.SomeLabels(Positions(whole.Each[..count].SelectMany(fold => fold.HeldOut))).Length < 2)
            count++;
        Folds = whole.With(whole.Each[..count]);
        Array.ForEach(Folds.Each, CheckLabelsVary);
    }

    public Folds Folds { get; }

    /// <summary>Each set is encoded once, however many trainers are tried on it.</summary>
    public FoldRows Encoded(int fold, int[] set) =>
        _encoded.TryGetValue((fold, set), out FoldRows? rows) ? rows : _encoded[(fold, set)] = Encode(Folds.Each[fold], set);

    private HashSet<long> Positions(IEnumerable<int> rows) => [.. rows.Select(row => _data.Rows.Positions[row])];

    private FoldRows Encode(Fold fold, int[] set)
    {
        TableView train = _trainer.Rows(Positions(fold.Growing));
        HashSet<string> inputs = [.. set.SelectMany(variable => _data.Layout.Variables[variable].Inputs)];
        Encoding encoding = _trainer.Encode(_data, inputs, train, fold.Growing);
        EncodedRows Of(TableView rows) =>
            EncodedRows.Of(encoding.Transformer.Transform(rows.With(encoding.Inputs)), _trainer.RawColumns, _form);
        return new FoldRows(Of(train), Of(_trainer.Rows(Positions(fold.HeldOut))), encoding.FeatureNames.Length);
    }

    private void CheckLabelsVary(Fold fold)
    {
        if (_trainer.SomeLabels(Positions(fold.Growing)) is not [var only])
            return;
        throw new VarProException(
            $"The rows in which '{_trainer.RawColumns.Label}' is not '{DisplayText.Excerpt(only, 40)}' all fall in one of the "
                + Invariant($"{Folds.Parts} folds, so a model cannot both learn from such rows and be tried on others. ")
                + (
                    _data.Table.Units.IsOrdered
                        ? "The folds are stretches of time. Add such rows from other times, or use --independent-rows instead."
                        : "Add more such rows, from other groups if there are groups."
                )
        );
    }
}
