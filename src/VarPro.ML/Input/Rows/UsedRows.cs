namespace VarPro.ML.Input;

/// <summary>The rows that a fit used.</summary>
/// <param name="Read">The rows of the data, used or not.</param>
/// <param name="Positions">Where each is in the data, ascending.</param>
internal sealed record UsedRows(long Read, RowPositions Positions);
