using Microsoft.ML;
using VarPro.ML.Explaining;
using VarPro.ML.Results;

namespace VarPro.ML.Selection;

/// <summary>A result, and what only the fit itself knows. It holds on to the whole table. The tool works through this.</summary>
/// <param name="Result">The result.</param>
/// <param name="Scores">What it was made from.</param>
/// <param name="Rows">The rows that were used.</param>
/// <param name="FreeText">The columns that were scored by their words.</param>
/// <param name="Seen">Explains those rows from the folds that held them out; null if the result has no explainer.</param>
internal sealed record SelectionRun(VarProResult Result, Scores Scores, UsedRows Rows, string[] FreeText, SeenRows? Seen)
{
    /// <summary>Explains the very rows that were fitted, each by the trees that held it out.</summary>
    public IDataView ExplainSeen(VarProExplainer explainer, IDataView data) =>
        ExplanationColumns.For(explainer.Explanation, data.Schema, Seen).Transform(data);
}
