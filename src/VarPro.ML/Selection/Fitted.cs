using VarPro.ML.Explaining;
using VarPro.ML.Results;

namespace VarPro.ML.Selection;

/// <summary>A result, and what only the fit itself knows. It holds on to the whole table.</summary>
/// <param name="Result">The result.</param>
/// <param name="Rows">The rows that were used.</param>
/// <param name="FreeText">The columns that were scored by their words.</param>
/// <param name="Seen">Explains those rows from the folds that held them out; null if the result has no explainer.</param>
internal sealed record Fitted(VarProResult Result, UsedRows Rows, string[] FreeText, SeenRows? Seen);
