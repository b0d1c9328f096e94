using Microsoft.ML;
using VarPro.ML.Encoders;
using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>A step of the pipeline as an estimator and as C#, side by side so that they stay the same.</summary>
internal sealed record RecipeStep(Func<MLContext, IEstimator<ITransformer>> Make, string Code)
{
    public static RecipeStep Copy(string output, string input) =>
        new(ml => ml.Transforms.CopyColumns(output, input), $"ml.Transforms.CopyColumns({Literal(output)}, {Literal(input)})");

    public static RecipeStep Drop(string column) =>
        new(ml => ml.Transforms.DropColumns(column), $"ml.Transforms.DropColumns({Literal(column)})");

    public static RecipeStep Concatenate(string output, params string[] inputs) =>
        new(
            ml => ml.Transforms.Concatenate(output, inputs),
            $"ml.Transforms.Concatenate({Literal(output)}, {string.Join(", ", inputs.Select(Literal))})"
        );

    public static RecipeStep Scale(string column, params float[] factors) =>
        new(
            ml => FixedStep.Scale(ml, column, factors),
            $"FixedStep.Scale(ml, {Literal(column)}, {string.Join(", ", factors.Select(Literal))})"
        );

    public static RecipeStep Shift(string column, params float[] amounts) =>
        new(
            ml => FixedStep.Shift(ml, column, amounts),
            $"FixedStep.Shift(ml, {Literal(column)}, {string.Join(", ", amounts.Select(Literal))})"
        );

    public static RecipeStep Keys(string output, string input, string[] classes) =>
        new(
            ml => FixedStep.Keys(ml, output, input, classes),
            $"FixedStep.Keys(ml, {Literal(output)}, {Literal(input)}, {string.Join(", ", classes.Select(Literal))})"
        );

    public static RecipeStep IsClass(string output, string input, string name) =>
        new(
            ml => ml.Transforms.Conversion.MapValue(output, new Dictionary<string, bool> { [name] = true }, input),
            $"ml.Transforms.Conversion.MapValue({Literal(output)}, "
                + $"new Dictionary<string, bool> {{ [{Literal(name)}] = true }}, {Literal(input)})"
        );

    public static RecipeStep Softmax(string label, string logOdds, string[] classes) =>
        new(
            ml => FixedStep.Softmax(ml, label, logOdds, classes),
            $"FixedStep.Softmax(ml, {Literal(label)}, {Literal(logOdds)}, ModelOutput.ClassNames.ToArray())"
        );

    public static RecipeStep Probability(string logOdds) =>
        new(
            ml => ml.BinaryClassification.Calibrators.Platt(slope: -1, offset: 0, logOdds),
            $"ml.BinaryClassification.Calibrators.Platt(slope: -1, offset: 0, {Literal(logOdds)})"
        );

    public static RecipeStep NameOfKey(string output, string input) =>
        new(
            ml => ml.Transforms.Conversion.MapKeyToValue(output, input),
            $"ml.Transforms.Conversion.MapKeyToValue({Literal(output)}, {Literal(input)})"
        );

    public RecipeStep Then(RecipeStep next) => new(ml => Make(ml).Append(next.Make(ml)), $"{Code}.Append({next.Code})");

    /// <summary>The trainer alone, fitted to rows that this step has prepared.</summary>
    public RecipeStep Preparing(RecipeStep trainer) =>
        new(ml => FixedStep.Trainer(ml, Make(ml), trainer.Make(ml)), $"FixedStep.Trainer(ml, {Code}, {trainer.Code})");
}
