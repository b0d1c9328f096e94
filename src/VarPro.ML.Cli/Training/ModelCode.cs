using Microsoft.ML.Data;
using VarPro.ML.Cli.Cells;
using VarPro.ML.Cli.Tables;
using static System.FormattableString;
using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>The C# that goes with a trained model. It needs only Microsoft.ML and Microsoft.ML.FastTree.</summary>
internal static class ModelCode
{
    /// <param name="recipe">The pipeline.</param>
    /// <param name="table">The training file.</param>
    /// <param name="names">The namespace and the class.</param>
    /// <param name="positive">Of two classes, the one whose probability is given.</param>
    /// <param name="cleanData">The name of the cleaned copy of the data; null if TextLoader reads the file itself.</param>
    public static string Write(ModelRecipe recipe, Table table, CodeNames names, string? positive, string? cleanData)
    {
        var input = new InputClassCode(recipe.Encoding, table);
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
            {{(names.Namespace is null ? "" : $"\nnamespace {names.Namespace};\n")}}
            {{input.Class()}}

            public sealed class ModelOutput
            {
            {{(recipe.Form.HasClasses ? ClassOutputs(recipe.Form.Classes, positive) : "    public float Score { get; set; }")}}
            }

            public static class {{names.Class}}
            {
            {{(cleanData is null ? TextLoader(table) : BinaryLoader(cleanData))}}

                public static IEstimator<ITransformer> BuildPipeline(MLContext ml) =>
                    {{string.Join("\n            .Append(", recipe.Code.Select((step, index) => index == 0 ? step : step + ")"))}};

                public static PredictionEngine<ModelInput, ModelOutput> LoadPredictor(MLContext ml, string modelPath) =>
                    ml.Model.CreatePredictionEngine<ModelInput, ModelOutput>(ml.Model.Load(modelPath, out _));

                /// <summary>Predicts the first row of the training file. To predict many rows, keep the predictor.</summary>
                public static ModelOutput PredictExample(string modelPath)
                {
                    var input = new ModelInput
                    {
            {{string.Join("\n", input.Example().Select(assignment => $"            {assignment},"))}}
                    };
                    using var predictor = LoadPredictor(new MLContext(), modelPath);
                    return predictor.Predict(input);
                }

            {{FixedStepClass()}}
            }

            """;
    }

    /// <summary>TextLoader turns what it cannot read into missing values without a word, so it is offered only for a file that it reads as we did.</summary>
    public static bool SuitsTextLoader(Encoding encoding, Table table) =>
        table.IsPlainText
        && table.Profiles[encoding.Label.Sources[0]].Present == table.Rows
        && encoding.Inputs.All(column =>
            table.Profiles[column.Sources[0]].IsPlain
            && (
                column.Type is TextDataViewType
                    ? table.Profiles[column.Sources[0]].MissingWord is null
                    : table.Formats[column.Sources[0]] is { Kind: ColumnKind.Number, DecimalComma: false }
            )
        );

    /// <summary>The very source that the tool runs, as a private class.</summary>
    private static string FixedStepClass()
    {
        using var reader = new StreamReader(typeof(ModelCode).Assembly.GetManifestResourceStream("FixedStep.cs")!);
        IEnumerable<string> lines = reader
            .ReadToEnd()
            .TrimEnd()
            .Split('\n')
            .SkipWhile(line => !line.StartsWith("///", StringComparison.Ordinal));
        return string.Join('\n', lines.Select(line => $"    {line}".TrimEnd()))
            .Replace("internal sealed", "private sealed", StringComparison.Ordinal);
    }

    private static string ClassOutputs(string[] classes, string? positive) =>
        $$"""
                /// <summary>The classes, in the order of Score.</summary>
                public static IReadOnlyList<string> ClassNames { get; } = new[] { {{string.Join(", ", classes.Select(Literal))}} };

                public string PredictedClass { get; set; } = "";

                /// <summary>The probability of each class.</summary>
                public float[] Score { get; set; } = new float[0];

                [NoColumn]
                public IReadOnlyDictionary<string, float> ScoreByClass => ClassNames.Zip(Score, (name, score) => (name, score)).ToDictionary(each => each.name, each => each.score);
            """ + (positive is null ? "" : $"\n\n    [NoColumn]\n    public float Probability => ScoreByClass[{Literal(positive)}];");

    private static string BinaryLoader(string cleanData) =>
        $$"""
                /// <summary>Loads the cleaned copy of the training file that was saved beside the model. TextLoader would misread the original.</summary>
                public static IDataView LoadData(MLContext ml, string path = {{Literal(cleanData)}}) => ml.Data.LoadFromBinary(path);
            """;

    private static string TextLoader(Table table) =>
        Invariant(
            $$"""
                public static IDataView LoadData(MLContext ml, string path) => ml.Data.LoadFromTextFile<ModelInput>(path, new TextLoader.Options
                {
                    Separators = {{Literal(table.Source.Dialect!.Separator.ToString())}}.ToCharArray(),
                    HasHeader = {{(table.Layout.Header is null ? "false" : "true")}},
                    AllowQuoting = {{(table.Source.Dialect.Quoting ? "true" : "false")}},
                    ReadMultilines = {{(table.Source.Dialect.Quoting ? "true" : "false")}},
                    MissingRealsAsNaNs = true,
                });
            """
        );
}
