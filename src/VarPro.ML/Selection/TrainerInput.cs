using Microsoft.ML;
using VarPro.ML.Encoders;
using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>One fold's rows, as the selection would hand them to the user's trainer if it kept some set.</summary>
internal sealed class TrainerInput
{
    private readonly TrainingData _data;
    private readonly ColumnRoles _roles;
    private readonly StoredRows _training;
    private readonly StoredRows _heldOut;
    private readonly int _seed;

    // A trainer that follows whole columns either reads the usual vector, so the kept ones are encoded as that, or names them in steps of
    // its own, and this is null.
    private readonly string? _vector;
    private readonly RawColumn[] _columns = [];

    public TrainerInput(TrainingData data, ColumnRoles roles, Fold fold, FitContext context)
    {
        StoredRows stored = data.Input.Stored!;
        (_data, _roles, _training, _heldOut, _seed) = (data, roles, stored.Among(fold.Growing), stored.Among(fold.HeldOut), context.Seed);
        bool Has(string name) => stored.Schema.GetColumnOrNull(name) is not null || Chains.Gives(roles.Options.Trainer!, stored, name);
        _vector = roles.Output is not null ? null : roles.Encoded ?? (Has("Features") ? null : "Features");
        if (_vector is null)
            return;
        IEnumerable<string> usable = data.Layout.Variables.Where((_, at) => data.SetAside[at] is null).SelectMany(each => each.Inputs);
        _columns = ColumnSurvey.Of(_training, [.. roles.Features.Intersect(usable)], data.Readings(roles.Options, context, fold.Growing));
    }

    public (IDataView Training, IDataView HeldOut) Keeping(int[] set)
    {
        InputVariable[] variables = Array.ConvertAll(set, variable => _data.Layout.Variables[variable]);
        HashSet<string> kept = [.. variables.SelectMany(variable => variable.Inputs)];
        string[] blank = _roles is { Encoded: null, Output: null } ? [.. _roles.Features.Except(kept)] : [];
        ITransformer? step =
            _roles.Output is { } output
                ? SlotDropper.Keeping(variables.SelectMany(each => each.Slots), _data.Layout.Sources[0].Width, output, _roles.Features[0])
            : _vector is null ? null
            : FittedEncoder.Of(_vector, Array.FindAll(_columns, column => kept.Contains(column.Name)), _training, _seed).Transformer;
        IDataView Reduced(StoredRows rows) => step is null ? rows.WithBlank(blank) : StoredRows.Of(step.Transform(rows.WithBlank(blank)));
        return (Reduced(_training), Reduced(_heldOut));
    }
}
