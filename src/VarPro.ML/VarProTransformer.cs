using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Results;

namespace VarPro.ML;

/// <summary>
/// Drops the slots or columns that were not selected. It saves as a stock ML.NET transformer, so a saved model loads without
/// this library and without <see cref="Result"/>; keep that with <see cref="VarProResult.Save"/>.
/// </summary>
/// <remarks>
/// ML.NET exports slot dropping to ONNX for one row at a time: a batch silently gives a single score. Dropping whole columns
/// has no such limit.
/// </remarks>
public sealed class VarProTransformer : ITransformer
{
    private readonly bool _throwIfNothingSelected;
    private readonly StockDropper _dropper;

    /// <summary>Rebuilds the transformer of a result. If it selects nothing, the two top-ranked features are passed on.</summary>
    /// <param name="result">A fitted or loaded result.</param>
    public VarProTransformer(VarProResult result)
        : this(result ?? throw new ArgumentNullException(nameof(result)), throwIfNothingSelected: false) { }

    internal VarProTransformer(VarProResult result, bool throwIfNothingSelected)
    {
        if (throwIfNothingSelected && result.Selected.Count == 0)
            throw new VarProException(result.NothingSelected);
        (Result, _throwIfNothingSelected, _dropper) = (result, throwIfNothingSelected, new StockDropper(result));
    }

    /// <summary>Every input feature with its importance, rank and status.</summary>
    public VarProResult Result { get; }

    bool ITransformer.IsRowToRowMapper => true;

    /// <summary>The transformer for another cutoff, with no refit.</summary>
    /// <param name="cutoff">The new cutoff.</param>
    public VarProTransformer WithCutoff(VarProCutoff cutoff) => new(Result.WithCutoff(cutoff), _throwIfNothingSelected);

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => _dropper.For(inputSchema).GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input) =>
        _dropper.For((input ?? throw new ArgumentNullException(nameof(input))).Schema).Transform(input);

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => _dropper.For(inputSchema).GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => _dropper.Transformer.Save(ctx);
}
