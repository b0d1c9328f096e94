using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace VarPro.ML.Featurizing;

internal enum StepKind
{
    ToDouble,
    ToSingle,
    UnsetDateToMissing,
    FillMissing,
    ScaleToRange,
    ScaleKeepingZero,
    OneHot,
    KeyToVector,
    Text,
    Concatenate,
    Drop,
}

/// <summary>One stock ML.NET transform, as data, so that it can be both fitted and written as code.</summary>
/// <param name="Kind">The transform.</param>
/// <param name="Columns">Each column that it writes, with the one that it reads.</param>
internal sealed record EncodingStep(StepKind Kind, (string Output, string Input)[] Columns)
{
    /// <summary>A date that was never set has no ticks.</summary>
    public const string UnsetDateExpression = "x => x == 0d ? 0d / 0d : x";

    public IEstimator<ITransformer> Make(MLContext ml)
    {
        InputOutputColumnPair[] pairs = Array.ConvertAll(Columns, column => new InputOutputColumnPair(column.Output, column.Input));
        string[] inputs = Array.ConvertAll(Columns, column => column.Input);
        return Kind switch
        {
            StepKind.ToDouble => ml.Transforms.Conversion.ConvertType(pairs, DataKind.Double),
            StepKind.ToSingle => ml.Transforms.Conversion.ConvertType(pairs, DataKind.Single),
            StepKind.UnsetDateToMissing => ml.Transforms.Expression(Columns[0].Output, UnsetDateExpression, inputs),
            StepKind.FillMissing => ml.Transforms.ReplaceMissingValues(pairs, MissingValueReplacingEstimator.ReplacementMode.Mean),
            StepKind.ScaleToRange => ml.Transforms.NormalizeMinMax(pairs, fixZero: false),
            StepKind.ScaleKeepingZero => ml.Transforms.NormalizeMinMax(pairs),
            StepKind.OneHot => ml.Transforms.Categorical.OneHotEncoding(pairs),
            StepKind.KeyToVector => ml.Transforms.Conversion.MapKeyToVector(pairs),
            StepKind.Text => ml.Transforms.Text.FeaturizeText(Columns[0].Output, inputs[0]),
            StepKind.Concatenate => ml.Transforms.Concatenate(Columns[0].Output, inputs),
            _ => ml.Transforms.DropColumns(inputs),
        };
    }
}
