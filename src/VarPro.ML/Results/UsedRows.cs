using VarPro.ML.Data;

namespace VarPro.ML.Results;

/// <summary>The rows that a fit used.</summary>
/// <param name="Read">The rows of the data, used or not.</param>
/// <param name="Positions">Where each is in the data, ascending.</param>
/// <param name="Units">Which of them stayed on one side of every split.</param>
internal sealed record UsedRows(long Read, long[] Positions, RowUnits Units);
