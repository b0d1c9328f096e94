using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Cli.Tables;
using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>The training pipeline. Each step is given as an estimator and as C#, side by side so that they stay the same.</summary>
internal sealed class ModelRecipe
{
    private readonly List<(Func<MLContext, IEstimator<ITransformer>> Make, string Code)> _steps = [];

    /// <param name="label">Text for classes, else numbers.</param>
    /// <param name="weight">The column of row weights, if any.</param>
    /// <param name="features">Text or numbers.</param>
    /// <param name="takenNames">Names that the pipeline's own columns must not hide.</param>
    public ModelRecipe(ViewColumn label, ViewColumn? weight, ViewColumn[] features, IReadOnlyCollection<string> takenNames)
    {
        (Label, Inputs) = (label, [label, .. weight is null ? [] : new[] { weight }, .. features]);
        string vector = Unused("Features", takenNames),
            target = TargetName = Unused("Label", takenNames);
        string[] names = [.. features.Select(feature => feature.Name)];
        if (IsClassification)
        {
            Add(
                ml => ml.Transforms.Conversion.MapValueToKey(target, label.Name),
                $"ml.Transforms.Conversion.MapValueToKey({Literal(target)}, {Literal(label.Name)})"
            );
        }
        else
        {
            Add(
                ml => ml.Transforms.CopyColumns(target, label.Name),
                $"ml.Transforms.CopyColumns({Literal(target)}, {Literal(label.Name)})"
            );
        }

        if (features.Where(feature => feature.Type is TextDataViewType).Select(feature => feature.Name).ToArray() is { Length: > 0 } texts)
        {
            Add(
                ml => ml.Transforms.Categorical.OneHotEncoding([.. texts.Select(name => new InputOutputColumnPair(name))]),
                $"ml.Transforms.Categorical.OneHotEncoding({ArrayOf(texts.Select(name => $"new InputOutputColumnPair({Literal(name)})"))})"
            );
        }
        Add(
            ml => ml.Transforms.Concatenate(vector, names),
            $"ml.Transforms.Concatenate({Literal(vector)}, {ArrayOf(names.Select(Literal))})"
        );
        // FastTree would drop every row that has a missing value.
        Add(
            ml =>
                ml.Transforms.ReplaceMissingValues(
                    vector,
                    replacementMode: Microsoft.ML.Transforms.MissingValueReplacingEstimator.ReplacementMode.Mean
                ),
            $"ml.Transforms.ReplaceMissingValues({Literal(vector)}, replacementMode: MissingValueReplacingEstimator.ReplacementMode.Mean)"
        );
        string arguments = $"{Literal(target)}, {Literal(vector)}{(weight is null ? "" : $", {Literal(weight.Name)}")}";
        if (!IsClassification)
        {
            Add(ml => ml.Regression.Trainers.FastTree(target, vector, weight?.Name), $"ml.Regression.Trainers.FastTree({arguments})");
            return;
        }
        Add(
            ml =>
                ml.MulticlassClassification.Trainers.OneVersusAll(
                    ml.BinaryClassification.Trainers.FastTree(target, vector, weight?.Name),
                    target
                ),
            $"ml.MulticlassClassification.Trainers.OneVersusAll(ml.BinaryClassification.Trainers.FastTree({arguments}), {Literal(target)})"
        );
        Add(
            ml => ml.Transforms.Conversion.MapKeyToValue("PredictedClass", "PredictedLabel"),
            "ml.Transforms.Conversion.MapKeyToValue(\"PredictedClass\", \"PredictedLabel\")"
        );
    }

    public ViewColumn Label { get; }

    /// <summary>Every column that the model reads.</summary>
    public ViewColumn[] Inputs { get; }

    /// <summary>The pipeline's own copy of the label, which no trainer's output can hide.</summary>
    public string TargetName { get; }

    public bool IsClassification => Label.Type is TextDataViewType;

    public IEnumerable<string> Code => _steps.Select(step => step.Code);

    public IEstimator<ITransformer> Build(MLContext ml) =>
        _steps.Select(step => step.Make(ml)).Aggregate((chain, step) => chain.Append(step));

    private static string Unused(string name, IReadOnlyCollection<string> taken) => taken.Contains(name) ? Unused(name + "_", taken) : name;

    private void Add(Func<MLContext, IEstimator<ITransformer>> make, string code) => _steps.Add((make, code));
}
