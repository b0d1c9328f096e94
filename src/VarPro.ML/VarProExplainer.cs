using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Explain;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML;

/// <summary>
/// Says why a row differs from the usual one. Get one from <see cref="VarProResult.GetExplainer"/>. It adds four columns:
/// <c>Reasons</c>, a signed value for each selected feature under its name; <c>Estimate</c>, the prediction that they explain;
/// <c>ExplainedOutput</c>, the class or output that those are for; and <c>Unfamiliarity</c>, a percentile from 0 to 100 of how
/// unlike the training rows the row is.
/// </summary>
/// <remarks>
/// Reasons describe association, and need not add up to the estimate. A saved chain that holds an explainer loads as stock ML.NET, and so
/// no longer adds these columns; <see cref="Load"/> takes the explainer from its zip.
/// </remarks>
public sealed class VarProExplainer : ITransformer
{
    internal VarProExplainer(Explanation explanation) => Explanation = explanation;

    /// <summary>The features, in the order of the slots of <c>Reasons</c>.</summary>
    public IReadOnlyList<string> Features => Array.AsReadOnly(Explanation.Model.Features);

    bool ITransformer.IsRowToRowMapper => true;

    internal Explanation Explanation { get; }

    /// <summary>Reads an explainer that any release saved.</summary>
    /// <param name="path">Its own file, or the model zip of a chain that held it.</param>
    public static VarProExplainer Load(string path) => new(ExplanationFile.Read(path));

    /// <summary>
    /// The explainer of one class or output. Without it, that is the second of two classes, each row's likeliest of more, or else the
    /// first output.
    /// </summary>
    /// <param name="name">One of <see cref="VarProResult.OutputNames"/>.</param>
    public VarProExplainer WithOutput(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        string[] names =
        [
            .. Explanation.Model.Outputs.Select(output => output.Name).Prepend(Explanation.Model.OtherClass).OfType<string>(),
        ];
        return names.Contains(name)
            ? new(Explanation with { Output = name })
            : throw new VarProException($"There is no output '{name}'. {NameHints.For(name, names)}");
    }

    /// <summary>The explainer that gives only each row's largest reasons, as a sparse vector.</summary>
    /// <param name="count">One or more.</param>
    public VarProExplainer WithTop(int count) =>
        count >= 1
            ? new(Explanation with { Top = count })
            : throw new VarProException(Invariant($"The number of reasons is {count}. Give one or more."));

    /// <summary>Writes the explainer as versioned JSON, which holds no training row.</summary>
    /// <param name="path">The file, which is replaced if it exists.</param>
    public void Save(string path) => File.WriteAllText(path, ExplanationFile.Write(Preparation.Packed(Explanation)));

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => ExplanationColumns.For(Explanation, inputSchema).OutputSchema;

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return OnnxExport.IsUnderWay()
            ? throw new VarProException("ML.NET cannot export an explainer to ONNX, and would omit the model too. Export the model alone.")
            : ExplanationColumns.For(Explanation, input.Schema).Transform(input);
    }

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => ExplanationColumns.For(Explanation, inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => ZippedExplainer.Carrier(Explanation).Save(ctx);
}
