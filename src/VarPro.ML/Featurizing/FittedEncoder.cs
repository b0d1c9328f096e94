using System.Diagnostics;
using Microsoft.ML;

namespace VarPro.ML.Featurizing;

/// <summary>The stock transformer that encodes some columns.</summary>
internal sealed record FittedEncoder(ITransformer Transformer, RawColumn[] Columns)
{
    public static FittedEncoder Of(string output, RawColumn[] columns, IDataView data, int seed)
    {
        List<EncodingStep> steps = ColumnEncoding.Steps(output, columns, data.Schema.Select(column => column.Name));
        return new FittedEncoder(ColumnEncoding.Estimator(new MLContext(seed), steps).Fit(data), columns);
    }

    /// <summary>
    /// ML.NET's export stops at a step that it cannot write, and fails later on a missing key. It offers a transformer no say, and only
    /// calls Transform, so the caller's name is the one sign that an export has begun.
    /// </summary>
    public void RefuseOnnxExport()
    {
        RawColumn[] blocking = Array.FindAll(Columns, column => column.OnnxObstacle is not null);
        if (
            blocking.Length == 0
            || !Array.Exists(new StackTrace().GetFrames(), frame => frame.GetMethod()?.DeclaringType?.Name == "OnnxExportExtensions")
        )
        {
            return;
        }

        IEnumerable<string> reasons = blocking.Select(column => $"'{column.Name}' holds {column.OnnxObstacle}");
        throw new VarProException(
            $"ML.NET cannot export this model to ONNX: {string.Join("; ", reasons)}. "
                + "Leave such a column out, or turn it into plain numbers or categories before the selection."
        );
    }
}
