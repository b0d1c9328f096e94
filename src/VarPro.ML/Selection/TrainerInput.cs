using Microsoft.ML;
using VarPro.ML.Encoders;
using VarPro.ML.Evaluation;
using VarPro.ML.Input;
using VarPro.ML.Results;
using VarPro.ML.Support;

namespace VarPro.ML.Selection;

/// <summary>One fold's rows, as the selection would hand them to the user's trainer if it kept some set.</summary>
internal sealed class TrainerInput
{
    private const string UsualVector = "Features";

    private readonly TrainingData _data;
    private readonly ColumnRoles _roles;
    private readonly StoredRows _training;
    private readonly StoredRows _heldOut;
    private readonly int _seed;
    private readonly double[]? _sizes;

    // A trainer that follows whole columns either reads the usual vector, so the kept ones are encoded as that, or names them in steps of
    // its own, and this is null.
    private readonly string? _vector;
    private readonly RawColumn[] _columns = [];

    public TrainerInput(TrainingData data, ColumnRoles roles, Fold fold, FitContext context)
    {
        StoredRows stored = data.Input.Stored!;
        (_data, _roles, _training, _heldOut, _seed) = (data, roles, stored.Among(fold.Growing), stored.Among(fold.HeldOut), context.Seed);
        _sizes = data.SlotSizes(_training.Count);
        _vector =
            roles.Encoded ?? (roles.ScoresSlots || Chains.Accepts(roles.Options.Trainer!, Chains.ShapeOf(stored)) ? null : UsualVector);
        if (_vector is null)
            return;
        IEnumerable<string> usable = data.Layout.Variables.Where((_, at) => data.SetAside[at] is null).SelectMany(each => each.Inputs);
        _columns = ColumnSurvey.Of(_training, [.. roles.Features.Intersect(usable)], data.Readings(roles.Options, context, fold.Growing));
    }

    /// <summary>
    /// Whether the trainer has steps of its own that read the candidate columns, and not only the vector that they become.
    /// </summary>
    public static bool ReadsColumns(ColumnRoles roles, IDataView data)
    {
        if (roles.Options.Trainer is not { } trainer || roles.ScoresSlots)
            return false;
        roles.Check(data.Schema);
        (SchemaShape raw, string vector) = (Chains.ShapeOf(data), roles.Encoded ?? UsualVector);
        HashSet<string> candidates = [.. roles.Features.Except([vector])];
        SchemaShape encoded = ColumnEncoding.Shape(vector, roles.Features[0], raw);
        return Chains.Accepts(trainer, raw) || !Chains.Accepts(trainer, new(encoded.Where(column => !candidates.Contains(column.Name))));
    }

    public (IDataView Training, IDataView HeldOut) Keeping(int[] set)
    {
        InputVariable[] variables = Array.ConvertAll(set, variable => _data.Layout.Variables[variable]);
        HashSet<string> kept = [.. variables.SelectMany(variable => variable.Inputs)];
        ITransformer step = Chains.Of(
            _roles.Masks ? new ColumnMask(_training.Schema, _roles.Features).Keeping(kept) : null,
            _roles.ScoresSlots ? Slots(set) : null,
            _vector is null ? null : Encoder(_vector, kept)
        );
        return (StoredRows.Of(step.Transform(_training)), StoredRows.Of(step.Transform(_heldOut)));
    }

    private ITransformer Slots(int[] set)
    {
        var vector = new VectorInput(_roles.Features[0], _roles.Output!, _data.Layout.Sources[0].Width);
        int[] slots = [.. set.SelectMany(variable => _data.Layout.Variables[variable].Slots)];
        return StockDropper.Slots(vector, slots, _training.Count, set.Select(variable => _sizes?[variable]));
    }

    private ITransformer Encoder(string vector, HashSet<string> kept)
    {
        RawColumn[] columns = Array.FindAll(_columns, column => kept.Contains(column.Name));
        return FittedEncoder.Of(vector, columns, _training, _seed).Steadied(_data.Target.Task, _training, _training.Count).Transformer;
    }
}
