using Microsoft.ML;
using VarPro.ML.Encoders;
using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>Gives the user's trainer the fit's own folds, each as the selection would hand it on if it kept some set.</summary>
internal sealed class TrainerFolds(TrainingData data, ColumnRoles roles, FitContext context)
{
    // A large table needs only so many held-out rows, or so many of a rare class, and further folds would only take time.
    private const int EnoughRows = 6000;
    private const int EnoughOfAClass = 600;

    private readonly StoredRows _stored = data.Input.Stored!;
    private readonly InputVariable[] _variables = data.Layout.Variables;

    public TrainerFold[] Of(CrossValidation validation, Grading grading)
    {
        int[] rows = Indices.Upto(data.Input.Count);
        RowSplits splits = validation.Folds.Splits;
        (int[] Growing, int[] HeldOut) Sides(int fold) =>
            (Array.FindAll(rows, row => splits.IsGrowing(fold, row)), Array.FindAll(rows, row => splits.IsHeldOut(fold, row)));
        (int[] Growing, int[] HeldOut)[] sides = data.HasValidationRows
            ? [(rows[..data.Table.Rows], rows[data.Table.Rows..])]
            : [.. Enumerable.Range(0, Needed(Sides(0).HeldOut.Length)).Select(Sides)];
        TrainerFold FoldOf((int[] Growing, int[] HeldOut) side, int fold)
        {
            Answer Blank(int row, int part) => new(grading.LabelOf(row), validation.Table.Weights[row], [], part);
            Answer[] blank = [.. side.HeldOut.Zip(grading.PartsOf(side.HeldOut, fold, sides.Length), Blank)];
            return new TrainerFold(_stored.Among(side.Growing), _stored.Among(side.HeldOut), blank, Reducer(side.Growing));
        }
        return [.. sides.Select(FoldOf)];
    }

    /// <summary>Time and groups differ by more than their rows do, so they get every fold.</summary>
    private int Needed(int rowsInFold)
    {
        double rarest = data.Target.Task == VarProTask.Classification ? data.Target.Plain.Min(own => Math.Min(own.Mean, 1 - own.Mean)) : 1;
        double wanted = Math.Max(EnoughRows, EnoughOfAClass / rarest) / Math.Max(1, rowsInFold);
        return data.Table.Units.AreSingleRows ? (int)Math.Min(Math.Ceiling(wanted), Folds.Parts) : Folds.Parts;
    }

    /// <summary>
    /// A trainer that follows whole columns either names them in steps of its own, so the dropped ones stay and are made blank, or
    /// reads the usual vector, so the kept ones are encoded as that.
    /// </summary>
    private Func<int[], Func<StoredRows, IDataView>> Reducer(int[] growing)
    {
        if (roles.Output is { } output)
        {
            return set =>
            {
                IEnumerable<int> slots = set.SelectMany(variable => _variables[variable].Slots);
                ITransformer dropper = SlotDropper.Keeping(slots, data.Layout.Sources[0].Width, output, roles.Features[0]);
                return rows => StoredRows.Of(dropper.Transform(rows));
            };
        }
        bool HasOwn(string name) => _stored.Schema.GetColumnOrNull(name) is not null || Chains.Gives(roles.Options.Trainer!, _stored, name);
        string? vector = roles.Encoded ?? (HasOwn("Features") ? null : "Features");
        StoredRows training = _stored.Among(growing);
        RawColumn[] columns = vector is null ? [] : Survey(training, growing);
        return set =>
        {
            HashSet<string> kept = [.. set.SelectMany(variable => _variables[variable].Inputs)];
            string[] blank = roles.Encoded is null ? [.. roles.Features.Except(kept)] : [];
            if (vector is null)
                return rows => rows.WithBlank(blank);
            RawColumn[] some = Array.FindAll(columns, column => kept.Contains(column.Name));
            ITransformer encoder = FittedEncoder.Of(vector, some, training, context.Seed).Transformer;
            return rows => StoredRows.Of(encoder.Transform(rows.WithBlank(blank)));
        };
    }

    private RawColumn[] Survey(StoredRows training, int[] growing)
    {
        IEnumerable<string> usable = _variables.Where((_, variable) => data.SetAside[variable] is null).SelectMany(own => own.Inputs);
        return ColumnSurvey.Of(training, [.. roles.Features.Intersect(usable)], data.Readings(roles.Options, context, teaching: growing));
    }
}
