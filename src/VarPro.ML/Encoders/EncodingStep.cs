using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using Microsoft.ML.Transforms.Text;

namespace VarPro.ML.Encoders;

/// <summary>Those up to <see cref="KeyToVector"/> can take many columns at once.</summary>
internal enum StepKind
{
    ToDouble,
    ToSingle,
    ToText,
    MarkMissing,
    FillMissing,
    ScaleToRange,
    Rank,
    ScaleKeepingZero,
    OneHot,
    KeyToVector,
    Formula,
    SignOfInfinite,
    ListedKeys,
    WeightedSum,
    Quarter,
    Text,
    UnspacedText,
    LowerCase,
    ListedLetters,
    ListedWords,
    ScaleByRow,
    ZeroMissing,
    ScaleAllButLast,
    Concatenate,
    Drop,
}

/// <summary>One stock ML.NET transform, as data, so that it can be both fitted and written as code.</summary>
/// <param name="Kind">The transform.</param>
/// <param name="Columns">Each column that it writes, with the one that it reads.</param>
internal sealed record EncodingStep(StepKind Kind, (string Output, string Input)[] Columns)
{
    /// <summary>For a formula, its text in ML.NET's expression language.</summary>
    public string Formula { get; init; } = "";

    /// <summary>For listed keys, letters or words, those in order.</summary>
    public string[] Levels { get; init; } = [];

    /// <summary>For a weighted sum, each slot's weight.</summary>
    public float[] Weights { get; init; } = [];

    public IEstimator<ITransformer> Make(MLContext ml)
    {
        InputOutputColumnPair[] pairs = Array.ConvertAll(Columns, column => new InputOutputColumnPair(column.Output, column.Input));
        string[] inputs = Array.ConvertAll(Columns, column => column.Input);
        return Kind switch
        {
            StepKind.ToDouble => ml.Transforms.Conversion.ConvertType(pairs, DataKind.Double),
            StepKind.ToSingle => ml.Transforms.Conversion.ConvertType(pairs, DataKind.Single),
            StepKind.Formula => ml.Transforms.Expression(Columns[0].Output, Formula, inputs),
            StepKind.ToText => ml.Transforms.Conversion.ConvertType(pairs, DataKind.String),
            StepKind.SignOfInfinite => FixedStep.SignOfInfinite(ml, Columns[0].Output, inputs[0]),
            StepKind.MarkMissing => ml.Transforms.IndicateMissingValues(pairs),
            StepKind.FillMissing => ml.Transforms.ReplaceMissingValues(pairs, MissingValueReplacingEstimator.ReplacementMode.Mean),
            StepKind.ScaleToRange => ml.Transforms.NormalizeMinMax(pairs, fixZero: false),
            StepKind.Rank => ml.Transforms.NormalizeBinning(pairs, fixZero: false),
            StepKind.ScaleKeepingZero => ml.Transforms.NormalizeMinMax(pairs),
            StepKind.OneHot => ml.Transforms.Categorical.OneHotEncoding(pairs),
            StepKind.KeyToVector => ml.Transforms.Conversion.MapKeyToVector(pairs),
            StepKind.ListedKeys => FixedStep.Keys(ml, Columns[0].Output, inputs[0], Levels),
            StepKind.WeightedSum => FixedStep.Sum(ml, Columns[0].Output, inputs[0], Weights),
            StepKind.Quarter => FixedStep.Quarter(ml, Columns[0].Output),
            StepKind.Text => ml.Transforms.Text.FeaturizeText(Columns[0].Output, inputs[0]),
            StepKind.UnspacedText => ml.Transforms.Text.FeaturizeText(
                Columns[0].Output,
                new TextFeaturizingEstimator.Options { CharFeatureExtractor = new WordBagEstimator.Options { NgramLength = 2 } },
                inputs
            ),
            StepKind.LowerCase => ml.Transforms.Text.NormalizeText(Columns[0].Output, inputs[0], keepDiacritics: true),
            StepKind.ListedLetters => FixedStep.Letters(ml, Columns[0].Output, inputs[0], Levels),
            StepKind.ListedWords => FixedStep.Words(ml, Columns[0].Output, inputs[0], Levels),
            StepKind.ScaleByRow => ml.Transforms.NormalizeLpNorm(Columns[0].Output, inputs[0]),
            StepKind.ZeroMissing => ml.Transforms.ReplaceMissingValues(pairs),
            StepKind.ScaleAllButLast => FixedStep.ScaleAllBut(ml, Columns[0].Output, inputs),
            StepKind.Concatenate => ml.Transforms.Concatenate(Columns[0].Output, inputs),
            _ => ml.Transforms.DropColumns(inputs),
        };
    }
}
