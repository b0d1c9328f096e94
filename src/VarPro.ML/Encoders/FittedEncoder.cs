using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;

namespace VarPro.ML.Encoders;

/// <summary>The stock transformer that encodes some columns.</summary>
internal sealed record FittedEncoder(ITransformer Transformer, string Output, RawColumn[] Columns)
{
    public static FittedEncoder Of(string output, RawColumn[] columns, IDataView data, int seed)
    {
        List<EncodingStep> steps = ColumnEncoding.Steps(output, columns, data.Schema.Select(column => column.Name));
        return new FittedEncoder(ColumnEncoding.Estimator(new MLContext(seed), steps).Fit(data), output, columns);
    }

    /// <summary>The same, with a constant slot if a trainer on so many rows would need one.</summary>
    public FittedEncoder Steadied(VarProTask task, IDataView data, int rows)
    {
        if (!ConstantSlot.MayBeNeeded(task, rows))
            return this;
        IDataView encoded = Transformer.Transform(data);
        int width = ((VectorDataViewType)encoded.Schema[Output].Type).Size;
        bool isNeeded = ConstantSlot.IsNeeded(rows, ConstantSlot.SizeIn(encoded, Output));
        return isNeeded ? this with { Transformer = Chains.Of(Transformer, ConstantSlot.Adder(Output, width)) } : this;
    }

    public void RefuseOnnxExport()
    {
        RawColumn[] blocking = Array.FindAll(Columns, column => column.OnnxObstacle is not null);
        if (blocking.Length == 0 || !OnnxExport.IsUnderWay())
            return;
        IEnumerable<string> reasons = blocking.Select(column => $"'{column.Name}' holds {column.OnnxObstacle}");
        throw new VarProException(
            $"ML.NET cannot export this model to ONNX: {string.Join("; ", reasons)}. "
                + "Leave such a column out, or turn it into plain numbers or categories before the selection."
        );
    }
}
