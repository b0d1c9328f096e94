using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Cells;
using VarPro.ML.Cli.Tables;
using VarPro.ML.Featurizing;
using static Microsoft.ML.Transforms.ValueToKeyMappingEstimator;
using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>The training pipeline. Each step is given as an estimator and as C#, side by side so that they stay the same.</summary>
internal sealed class ModelRecipe
{
    public const string ClassColumn = "PredictedClass";

    private readonly List<(Func<MLContext, IEstimator<ITransformer>> Make, string Code)> _steps = [];
    private readonly List<EncodingStep> _encoding;

    /// <param name="label">Text for classes, else numbers.</param>
    /// <param name="weight">The column of row weights, if any.</param>
    /// <param name="features">Text or numbers.</param>
    /// <param name="encoding">The steps that make the features a vector.</param>
    /// <param name="vector">That vector's name.</param>
    /// <param name="target">A name for the pipeline's own copy of the label.</param>
    public ModelRecipe(
        ViewColumn label,
        ViewColumn? weight,
        ViewColumn[] features,
        List<EncodingStep> encoding,
        string vector,
        string target
    )
    {
        Label = label;
        Features = features;
        Inputs = [label, .. weight is null ? [] : new[] { weight }, .. features];
        _encoding = encoding;
        string arguments = $"{Literal(target)}, {Literal(vector)}{(weight is null ? "" : $", {Literal(weight.Name)}")}";
        if (!IsClassification)
        {
            Add(
                ml => ml.Transforms.CopyColumns(target, label.Name),
                $"ml.Transforms.CopyColumns({Literal(target)}, {Literal(label.Name)})"
            );
            Add(ml => ml.Regression.Trainers.FastTree(target, vector, weight?.Name), $"ml.Regression.Trainers.FastTree({arguments})");
            return;
        }
        Add(
            ml => ml.Transforms.Conversion.MapValueToKey(target, label.Name, keyOrdinality: KeyOrdinality.ByValue),
            $"ml.Transforms.Conversion.MapValueToKey({Literal(target)}, {Literal(label.Name)}, keyOrdinality: ValueToKeyMappingEstimator.KeyOrdinality.ByValue)"
        );
        Add(
            ml =>
                ml.MulticlassClassification.Trainers.OneVersusAll(
                    ml.BinaryClassification.Trainers.FastTree(target, vector, weight?.Name),
                    target
                ),
            $"ml.MulticlassClassification.Trainers.OneVersusAll(ml.BinaryClassification.Trainers.FastTree({arguments}), {Literal(target)})"
        );
        Add(
            ml => ml.Transforms.Conversion.MapKeyToValue(ClassColumn, "PredictedLabel"),
            $"ml.Transforms.Conversion.MapKeyToValue({Literal(ClassColumn)}, \"PredictedLabel\")"
        );
    }

    public ViewColumn Label { get; }

    public ViewColumn[] Features { get; }

    public string[] FeatureNames => [.. Features.SelectMany(column => column.SparseIndices?.Select(SparseCell.NameOf) ?? [column.Name])];

    /// <summary>Every column that the model reads.</summary>
    public ViewColumn[] Inputs { get; }

    public bool IsClassification => Label.Type is TextDataViewType;

    public IEnumerable<string> Code => _encoding.Select(CodeOf).Concat(_steps.Select(step => step.Code));

    /// <summary>The steps after the encoding.</summary>
    public IEstimator<ITransformer> Trainer(MLContext ml) =>
        _steps.Select(step => step.Make(ml)).Aggregate((chain, step) => chain.Append(step));

    private static string CodeOf(EncodingStep step)
    {
        string pairs = ArrayOf(
            step.Columns.Select(column => $"new InputOutputColumnPair({Literal(column.Output)}, {Literal(column.Input)})")
        );
        string inputs = ArrayOf(step.Columns.Select(column => Literal(column.Input)));
        string output = Literal(step.Columns[0].Output);
        return "ml.Transforms."
            + step.Kind switch
            {
                StepKind.ToDouble => $"Conversion.ConvertType({pairs}, DataKind.Double)",
                StepKind.ToSingle => $"Conversion.ConvertType({pairs}, DataKind.Single)",
                StepKind.UnsetDateToMissing => $"Expression({output}, {Literal(EncodingStep.UnsetDateExpression)}, {inputs})",
                StepKind.FillMissing => $"ReplaceMissingValues({pairs}, MissingValueReplacingEstimator.ReplacementMode.Mean)",
                StepKind.ScaleToRange => $"NormalizeMinMax({pairs}, fixZero: false)",
                StepKind.ScaleKeepingZero => $"NormalizeMinMax({pairs})",
                StepKind.OneHot => $"Categorical.OneHotEncoding({pairs})",
                StepKind.KeyToVector => $"Conversion.MapKeyToVector({pairs})",
                StepKind.Text => $"Text.FeaturizeText({output}, {Literal(step.Columns[0].Input)})",
                StepKind.Concatenate => $"Concatenate({output}, {inputs})",
                _ => $"DropColumns({inputs})",
            };
    }

    private void Add(Func<MLContext, IEstimator<ITransformer>> make, string code) => _steps.Add((make, code));
}
