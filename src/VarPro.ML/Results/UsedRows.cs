using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Results;

/// <summary>The rows that a fit used.</summary>
/// <param name="Read">The rows of the data, used or not.</param>
/// <param name="Positions">Where each is in the data, ascending.</param>
/// <param name="Units">Which of them stayed on one side of every split.</param>
internal sealed record UsedRows(long Read, RowPositions Positions, RowUnits Units)
{
    /// <summary>By fold, the positions of its training rows and of its test rows. A unit stays on one side.</summary>
    public IEnumerable<(long[] Train, long[] Test)> Folds(int count, int seed)
    {
        var splits = RowSplits.Folds(Units, count, repeats: 1, new FitContext(seed, threads: 1));
        long[] Side(int fold, Func<int, int, bool> holds) => Positions.Where(row => holds(fold, row));
        return Enumerable.Range(0, count).Select(fold => (Side(fold, splits.IsGrowing), Side(fold, splits.IsHeldOut)));
    }
}
