using Microsoft.ML;
using VarPro.ML.Encoders;
using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>The columns that a selection keeps, and how they become one vector.</summary>
/// <param name="Inputs">Every column that the model reads: the label, any weight, and the features.</param>
/// <param name="Features">Text or numbers.</param>
/// <param name="Steps">The steps.</param>
/// <param name="Transformer">Those steps, fitted.</param>
internal sealed record Encoding(ViewColumn[] Inputs, ViewColumn[] Features, List<EncodingStep> Steps, ITransformer Transformer)
{
    public ViewColumn Label => Inputs[0];

    public string[] FeatureNames => [.. Features.SelectMany(column => column.SparseIndices?.Select(SparseCell.NameOf) ?? [column.Name])];

    public IEnumerable<string> Code => Steps.Select(CodeOf);

    private static string CodeOf(EncodingStep step)
    {
        string pairs = ArrayOf(
            step.Columns.Select(column => $"new InputOutputColumnPair({Literal(column.Output)}, {Literal(column.Input)})")
        );
        string inputs = ArrayOf(step.Columns.Select(column => Literal(column.Input)));
        string output = Literal(step.Columns[0].Output);
        string? listing = step.Kind switch
        {
            StepKind.ListedKeys => nameof(FixedStep.Keys),
            StepKind.ListedLetters => nameof(FixedStep.Letters),
            StepKind.ListedWords => nameof(FixedStep.Words),
            _ => null,
        };
        if (listing is not null)
            return $"FixedStep.{listing}(ml, {output}, {Literal(step.Columns[0].Input)}, {ListOf(step.Levels.Select(Literal))})";
        if (step.Kind == StepKind.ScaleAllButLast)
            return $"FixedStep.ScaleAllBut(ml, {output}, {inputs})";
        if (step.Kind == StepKind.Quarter)
            return $"FixedStep.Quarter(ml, {output})";
        if (step.Kind == StepKind.SignOfInfinite)
            return $"FixedStep.SignOfInfinite(ml, {output}, {Literal(step.Columns[0].Input)})";
        if (step.Kind == StepKind.WeightedSum)
            return $"FixedStep.Sum(ml, {output}, {Literal(step.Columns[0].Input)}, {ListOf(step.Weights.Select(Literal))})";
        return "ml.Transforms."
            + step.Kind switch
            {
                StepKind.ToDouble => $"Conversion.ConvertType({pairs}, DataKind.Double)",
                StepKind.ToSingle => $"Conversion.ConvertType({pairs}, DataKind.Single)",
                StepKind.Formula => $"Expression({output}, {Literal(step.Formula)}, {Literal(step.Columns[0].Input)})",
                StepKind.ToText => $"Conversion.ConvertType({pairs}, DataKind.String)",
                StepKind.MarkMissing => $"IndicateMissingValues({pairs})",
                StepKind.FillMissing => $"ReplaceMissingValues({pairs}, MissingValueReplacingEstimator.ReplacementMode.Mean)",
                StepKind.ScaleToRange => $"NormalizeMinMax({pairs}, fixZero: false)",
                StepKind.Rank => $"NormalizeBinning({pairs}, fixZero: false)",
                StepKind.ScaleKeepingZero => $"NormalizeMinMax({pairs})",
                StepKind.OneHot => $"Categorical.OneHotEncoding({pairs})",
                StepKind.KeyToVector => $"Conversion.MapKeyToVector({pairs})",
                StepKind.Text => $"Text.FeaturizeText({output}, {Literal(step.Columns[0].Input)})",
                StepKind.UnspacedText => $"Text.FeaturizeText({output}, new TextFeaturizingEstimator.Options "
                    + $"{{ CharFeatureExtractor = new WordBagEstimator.Options {{ NgramLength = 2 }} }}, {Literal(step.Columns[0].Input)})",
                StepKind.LowerCase => $"Text.NormalizeText({output}, {Literal(step.Columns[0].Input)}, keepDiacritics: true)",
                StepKind.ScaleByRow => $"NormalizeLpNorm({output}, {Literal(step.Columns[0].Input)})",
                StepKind.ZeroMissing => $"ReplaceMissingValues({pairs})",
                StepKind.Concatenate => $"Concatenate({output}, {inputs})",
                _ => $"DropColumns({inputs})",
            };
    }

    private static string ListOf(IEnumerable<string> items) => ArrayOf(items.Chunk(8).Select(line => string.Join(", ", line)));
}
