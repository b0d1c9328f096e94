using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>
/// A model that the user has fitted. The features that are scored are either its chain's raw columns, or the vector that its trainer read.
/// </summary>
internal sealed class FittedModel : IGivenRules
{
    private readonly ITransformer[] _before;
    private readonly ITransformer[] _after;
    private readonly ISingleFeaturePredictionTransformer<object> _predictor;
    private readonly Lazy<FittedModelRules?> _trees;

    public FittedModel(ITransformer model)
    {
        // A calibrator after the predictor does not count as one.
        ITransformer[] steps = [.. Chains.Flatten(model)];
        int place = Array.FindLastIndex(steps, step => step is IPredictionTransformer<object> { Model: not ICalibrator });
        var last = steps.ElementAtOrDefault(place) as ISingleFeaturePredictionTransformer<object>;
        _predictor = last?.FeatureColumnType is VectorDataViewType
            ? last
            : throw new VarProException(
                $"The model, a {model.GetType().Name}, has no step that predicts from a vector of features. "
                    + "Pass what Fit returned for a trainer, or for a pipeline that holds one."
            );
        (_before, _after) = (steps[..place], steps[place..]);
        _trees = new(() => FittedModelRules.Of(_predictor, Width));
    }

    private string Vector => _predictor.FeatureColumnName;

    private int Width => ((VectorDataViewType)_predictor.FeatureColumnType).Size;

    public BoundRules Bind(IDataView data, ColumnRoles roles, FeatureLayout layout) =>
        roles.ScoresSlots || _before.Length == 0 || roles.Features.SequenceEqual([Vector])
            ? OnVector(data, roles, layout)
            : OnColumns(data, layout);

    private BoundRules OnVector(IDataView data, ColumnRoles roles, FeatureLayout layout)
    {
        SourceColumn source = layout.Sources[0];
        if (layout.Sources.Length != 1 || source.Width != Width)
        {
            throw new VarProException(
                FormattableString.Invariant($"The model takes one vector of {Width} slots, but '{source.Name}' has {source.Width}. ")
                    + "Select on the same feature vector that the model was trained on, or pass its whole chain and the raw columns."
            );
        }
        ModelInput.Check(_before, _predictor, data, source.Name);
        ITransformer rename = new MLContext(0).Transforms.Conversion.ConvertType(Vector, source.Name).Fit(data);

        // Later steps may need columns that the vector came with, so only a calibrator's are taken.
        ITransformer[] scoring = [.. _after.TakeWhile(step => step is IPredictionTransformer<object>)];
        var steps = new ModelSteps(rename, Vector, Chains.Of([rename, .. scoring]))
        {
            Reads = column => column.Name == source.Name || column.Name == roles.Label || column.Type is BooleanDataViewType,
        };
        return Bound(source, layout.VariableOfSlot, layout, steps);
    }

    private BoundRules OnColumns(IDataView data, FeatureLayout layout)
    {
        if (data.Schema.GetColumnOrNull(Vector) is not null && data.Schema.GetColumnOrNull("Score") is not null)
        {
            throw new VarProException(
                $"The data already has the model's columns '{Vector}' and 'Score', and its steps would be applied twice. "
                    + "Pass the raw rows, as they are before model.Transform."
            );
        }
        (DataViewSchema.Column vector, SlotOrigins origins) = Trace(data.Schema);
        Dictionary<string, int> variableOf = [];
        foreach (FeaturePiece piece in layout.Pieces)
            variableOf[layout.Sources[piece.Source].Name] = piece.Variable;
        int VariableOf(int slot) =>
            origins.Of(Vector, slot).Select(name => variableOf.GetValueOrDefault(name, -1)).Distinct().ToArray() is [var only] ? only : -1;
        var steps = new ModelSteps(Chains.Of(_before), Vector, Chains.Of([.. _before, .. _after]));
        return Bound(new SourceColumn(vector), VariableOf, layout, steps);
    }

    private (DataViewSchema.Column Vector, SlotOrigins Origins) Trace(DataViewSchema schema)
    {
        try
        {
            return (Chains.Of(_before).GetOutputSchema(schema)[Vector], new SlotOrigins(_before, schema));
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            throw new VarProException(
                $"The model's steps cannot be applied to the data: {error.Message} Pass rows like those that its pipeline was fitted on.",
                error
            );
        }
    }

    /// <summary>If the model has no trees, or they split on a slot that is not of one feature, there are no rules yet.</summary>
    private BoundRules Bound(SourceColumn vector, Func<int, int> variableOfSlot, FeatureLayout layout, ModelSteps steps)
    {
        BoundRules rules = _trees.Value?.Bind(vector, variableOfSlot, layout) ?? new([], Build: null, Boosting.LearningRate);
        return rules with { Model = steps };
    }
}
