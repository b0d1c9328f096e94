using VarPro.ML.Results;

namespace VarPro.ML.Selection;

/// <summary>A result, and what only the fit itself knows.</summary>
/// <param name="Result">The result.</param>
/// <param name="Rows">The rows that were used.</param>
/// <param name="FreeText">The columns that were scored by their words.</param>
internal sealed record Fitted(VarProResult Result, UsedRows Rows, string[] FreeText)
{
    public Fitted Warn(string warning) =>
        this with
        {
            Result = new VarProResult(
                Result.Summary with
                {
                    Warnings = [.. Result.Summary.Warnings, warning],
                },
                Result.Features,
                Result.IsCutoffValidated ? VarProCutoff.Validated : Result.Cutoff
            ),
        };
}
