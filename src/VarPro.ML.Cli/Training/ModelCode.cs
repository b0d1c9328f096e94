using VarPro.ML.Encoders;
using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>The C# that goes with a trained model: what serving needs, then training, then helpers.</summary>
internal static class ModelCode
{
    /// <param name="recipe">The pipeline.</param>
    /// <param name="table">The training file.</param>
    /// <param name="names">The namespace and the class.</param>
    /// <param name="cleanData">The name of the cleaned copy of the data; null if TextLoader reads the file itself.</param>
    public static string Write(ModelRecipe recipe, Table table, CodeNames names, string? cleanData)
    {
        var input = new InputClassCode(recipe.Encoding, table);
        string pipeline = string.Join("\n            .Append(", recipe.Code.Select((step, index) => index == 0 ? step : step + ")"));
        string evaluate = names.Class == "Evaluate" ? "Metrics" : "Evaluate";
        return $$"""
            // Written by varpro train. It needs the packages Microsoft.ML and Microsoft.ML.FastTree.
            using System;
            using System.Collections.Generic;
            using System.Linq;
            using Microsoft.ML;
            using Microsoft.ML.Data;
            using Microsoft.ML.Trainers;
            using Microsoft.ML.Trainers.FastTree;
            using Microsoft.ML.Transforms;
            using Microsoft.ML.Transforms.Text;
            #if !NETFRAMEWORK && !NETSTANDARD
            using System.Globalization;
            using System.Reflection;
            using System.Text.Json;
            using System.Text.Json.Serialization;
            #endif
            {{(names.Namespace is null ? "" : $"\nnamespace {names.Namespace};\n")}}
            {{input.Class()}}

            public sealed class ModelOutput
            {
            {{(recipe.Form.HasClasses ? ClassOutputs(recipe.Form.Classes, recipe.Positive) : "    public float Score { get; set; }")}}
            }

            public static partial class {{names.Class}}
            {
                /// <summary>Keep the predictor for many rows, and use it from one thread at a time.</summary>
                public static PredictionEngine<ModelInput, ModelOutput> LoadPredictor(MLContext ml, string modelPath) =>
                    ml.Model.CreatePredictionEngine<ModelInput, ModelOutput>(ml.Model.Load(modelPath, out _));
            }

            // That is all that a service calls. What follows is for trying the model and training it again.
            public static partial class {{names.Class}}
            {
                /// <summary>Predicts the first row of the training file.</summary>
                public static ModelOutput PredictExample(string modelPath)
                {
                    var input = new ModelInput
                    {
            {{string.Join("\n", input.Example().Select(assignment => $"            {assignment},"))}}
                    };
                    using var predictor = LoadPredictor(new MLContext(), modelPath);
                    return predictor.Predict(input);
                }

            {{(cleanData is null ? LoaderCode.ForText(table) : LoaderCode.ForCopy(cleanData))}}

                /// <summary>ML.NET's metrics of the model on labelled rows.</summary>
                public static {{recipe.Evaluator.Metrics}} {{evaluate}}(MLContext ml, ITransformer model, IDataView data) =>
                    {{recipe.Evaluator.Call}};

                /// <summary>The pipeline of the saved model, to fit to more rows of the same kind.</summary>
                /// <remarks>
                /// It keeps what varpro train chose: {{Frozen(recipe)}}
                /// To learn those anew, run varpro train again, or start a pipeline with VarPro.ML's SelectAndEncodeBasedOnVarPro.
                /// </remarks>
                public static IEstimator<ITransformer> BuildPipeline(MLContext ml) =>
                    {{pipeline}};

            {{FixedStepCode.For(pipeline)}}
            #if !NETFRAMEWORK && !NETSTANDARD

            {{InputJsonCode.Class(input.Dates)}}
            #endif
            }

            #if !NETFRAMEWORK && !NETSTANDARD
            [JsonConverter(typeof({{names.Class}}.ModelInputJson))]
            #endif
            {{input.Rest()}}

            """;
    }

    private static string Frozen(ModelRecipe recipe) =>
        $"the columns and the trainer's settings{(recipe.Form.HasClasses ? ", the classes and their calibration" : "")}."
        + (
            recipe.Encoding.Steps.Exists(step => step.Kind is StepKind.ListedKeys or StepKind.ListedWords or StepKind.ListedLetters)
                ? "\n    /// It also keeps the categories and words that it lists, and their scores, so it learns nothing of new ones."
                : ""
        );

    private static string ClassOutputs(string[] classes, string? positive) =>
        $$"""
                /// <summary>The classes, in the order of Score.</summary>
                public static IReadOnlyList<string> ClassNames { get; } = new[] { {{string.Join(", ", classes.Select(Literal))}} };

                public string PredictedClass { get; set; } = "";

                /// <summary>The probability of each class.</summary>
                public float[] Score { get; set; } = new float[0];

                [NoColumn]
                public IReadOnlyDictionary<string, float> ScoreByClass =>
                    ClassNames.Zip(Score, (name, score) => (name, score)).ToDictionary(each => each.name, each => each.score);
            """ + (positive is null ? "" : $"\n\n    [NoColumn]\n    public float Probability => ScoreByClass[{Literal(positive)}];");
}
