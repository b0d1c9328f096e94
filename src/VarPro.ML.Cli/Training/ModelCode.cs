using Microsoft.ML.Data;
using VarPro.ML.Cli.Cells;
using VarPro.ML.Cli.Tables;
using static System.FormattableString;
using static VarPro.ML.Cli.Training.CSharpText;

namespace VarPro.ML.Cli.Training;

/// <summary>The C# that goes with a trained model. It needs only Microsoft.ML and Microsoft.ML.FastTree.</summary>
internal static class ModelCode
{
    public static string Write(ModelRecipe recipe, Table table)
    {
        HashSet<string> used =
        [
            "ModelInput",
            "Equals",
            "GetHashCode",
            "GetType",
            "ToString",
            "MemberwiseClone",
            "ReferenceEquals",
            "Finalize",
        ];
        IEnumerable<string> properties = recipe
            .Inputs.OrderBy(column => column.Sources[0])
            .Select(column =>
                Invariant(
                    $$"""
                    {{Remark(column, table)}}    [LoadColumn({{column.Sources[0]}}), ColumnName({{Literal(column.Name)}})]
                        public {{(column.Type is TextDataViewType ? "string" : "float")}} {{Identifier(column.Name, used)}} { get; set; }{{(
                        column.Type is TextDataViewType ? " = \"\";" : ""
                    )}}
                    """
                )
            );
        string output = recipe.IsClassification
            ? "    public string PredictedClass { get; set; } = \"\";\n\n    public float[] Score { get; set; } = new float[0];"
            : "    public float Score { get; set; }";
        return $$"""
            // Written by varpro train. It needs the packages Microsoft.ML and Microsoft.ML.FastTree.
            using Microsoft.ML;
            using Microsoft.ML.Data;
            using Microsoft.ML.Transforms;

            /// <summary>The label and the selected columns. Use float.NaN or "" for a missing value; the label is needed only to train.</summary>
            public sealed class ModelInput
            {
            {{string.Join("\n\n", properties)}}
            }

            public sealed class ModelOutput
            {
            {{output}}
            }

            public static class VarProModel
            {
            {{Loader(recipe, table)}}

                public static IEstimator<ITransformer> BuildPipeline(MLContext ml) =>
                    {{string.Join("\n            .Append(", recipe.Code.Select((step, index) => index == 0 ? step : step + ")"))}};

                public static PredictionEngine<ModelInput, ModelOutput> LoadPredictor(MLContext ml, string modelPath) =>
                    ml.Model.CreatePredictionEngine<ModelInput, ModelOutput>(ml.Model.Load(modelPath, out _));
            }

            """;
    }

    private static string Remark(ViewColumn column, Table table) =>
        column.Type is TextDataViewType
            ? ""
            : table.Formats[column.Sources[0]].Kind switch
            {
                ColumnKind.Date => "    // Days, as DateTime.ToOADate gives them.\n",
                ColumnKind.Boolean => "    // 1 for true, 0 for false.\n",
                _ => "",
            };

    /// <summary>TextLoader turns what it cannot read into missing values without a word, so it is offered only for a file that it reads as we did.</summary>
    private static string Loader(ModelRecipe recipe, Table table)
    {
        bool isPlain =
            table.IsPlainText
            && table.Profiles[recipe.Label.Sources[0]].Present == table.Rows
            && recipe.Inputs.All(column =>
                table.Profiles[column.Sources[0]].IsPlain
                && (column.Type is TextDataViewType || table.Formats[column.Sources[0]] is { Kind: ColumnKind.Number, DecimalComma: false })
            );
        return !isPlain
            ? "    // The training file needs cleaning that ML.NET's TextLoader cannot do. To train again, fill ModelInput\n    // objects that have a label, and pass them to ml.Data.LoadFromEnumerable."
            : Invariant(
                $$"""
                    public static IDataView LoadData(MLContext ml, string path) => ml.Data.LoadFromTextFile<ModelInput>(path, new TextLoader.Options
                    {
                        Separators = {{Literal(table.Source.Dialect!.Separator.ToString())}}.ToCharArray(),
                        HasHeader = {{(table.Layout.Header is null ? "false" : "true")}},
                        AllowQuoting = true,
                        ReadMultilines = true,
                        MissingRealsAsNaNs = true,
                    });
                """
            );
    }
}
