using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Encoders;
using VarPro.ML.Results;
using VarPro.ML.Support;

namespace VarPro.ML;

/// <summary>
/// Drops or masks the slots or columns that were not selected, or encodes the columns that were. It saves as a stock ML.NET transformer, so
/// a saved model loads without this library and without <see cref="Result"/>; keep that with <see cref="VarProResult.Save"/>.
/// </summary>
/// <remarks>
/// ML.NET exports slot dropping to ONNX for one row at a time: a batch silently gives a single score. The other forms
/// have no such limit.
/// </remarks>
public sealed class VarProTransformer : ITransformer
{
    private readonly bool _throwIfNothingSelected;
    private readonly StockDropper _dropper;
    private readonly FittedEncoder? _encoder;
    private readonly ColumnMask? _mask;

    // Null if it only drops.
    private readonly ITransformer? _steps;

    /// <summary>Rebuilds the transformer of a result. If it selects nothing, the two top-ranked features are passed on.</summary>
    /// <param name="result">A fitted or loaded result.</param>
    /// <exception cref="VarProException">The selection encoded its columns, and a result does not hold what that learned.</exception>
    public VarProTransformer(VarProResult result)
        : this(result ?? throw new ArgumentNullException(nameof(result)), throwIfNothingSelected: false, mask: null) { }

    internal VarProTransformer(
        VarProResult result,
        bool throwIfNothingSelected,
        ColumnMask? mask,
        Func<IReadOnlyList<string>, FittedEncoder>? fitEncoder = null
    )
    {
        if (fitEncoder is null && result.Summary.EncodedAs is { } vector)
        {
            throw new VarProException(
                $"This result is from SelectAndEncodeBasedOnVarPro, and does not hold the encoding that makes '{vector}'. "
                    + "Keep that transformer with ml.Model.Save. For the columns alone, give Result.SelectedInputs to SelectColumns."
            );
        }
        if (throwIfNothingSelected && result.Selected.Count == 0)
            throw new VarProException(result.Warnings[^1]);
        Result = result;
        KeptInputs = [.. result.Kept.SelectMany(feature => feature.Inputs)];
        _throwIfNothingSelected = throwIfNothingSelected;
        _dropper = new StockDropper(result);
        (_mask, _encoder) = (mask, fitEncoder?.Invoke(KeptInputs));
        _steps = mask is null && _encoder is null ? null : Chains.Of(mask?.Keeping(KeptInputs), _encoder?.Transformer);
    }

    /// <summary>Every input feature with its importance, rank and status.</summary>
    public VarProResult Result { get; }

    /// <summary>
    /// The columns or slots that are passed on: those selected or, if there are none, those of the two top-ranked features.
    /// </summary>
    public IReadOnlyList<string> KeptInputs { get; }

    bool ITransformer.IsRowToRowMapper => true;

    /// <summary>The stock transformer that does the work.</summary>
    internal ITransformer Stock => _steps ?? _dropper.Transformer;

    /// <summary>The transformer for another cutoff, with no refit. One that encodes must be fitted again.</summary>
    /// <param name="cutoff">The new cutoff.</param>
    public VarProTransformer WithCutoff(VarProCutoff cutoff) =>
        _encoder is null
            ? new(Result.WithCutoff(cutoff), _throwIfNothingSelected, _mask)
            : throw new VarProException(
                $"This transformer learned to encode only the columns that it keeps. Fit again with the cutoff {cutoff}."
            );

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => For(inputSchema).GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input) => For((input ?? throw new ArgumentNullException(nameof(input))).Schema).Transform(input);

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => For(inputSchema).GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => Stock.Save(ctx);

    private ITransformer For(DataViewSchema schema)
    {
        if (_steps is null)
            return _dropper.For(schema);
        StockDropper.Require(schema, KeptInputs);
        _encoder?.RefuseOnnxExport();
        return _steps;
    }
}
