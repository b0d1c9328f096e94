using VarPro.ML.Data;

namespace VarPro.ML.Rules;

/// <summary>
/// Rules with disjoint regions, such as the branches of one tree. A pair is a rule and one variable that it mentions;
/// rule k owns pairs PairStart[k] to PairStart[k + 1] - 1.
/// </summary>
internal abstract class RuleSet
{
    public int[] PairStart { get; protected init; } = [];

    public int[] PairVariable { get; protected init; } = [];

    public int Rules => PairStart.Length - 1;

    /// <summary>The rule whose region holds the row, or -1.</summary>
    public abstract int RuleOf(BinnedTable table, int row);

    /// <summary>Adds the rows to the sums of every region and released region, and notes each row's rule.</summary>
    public abstract void Release(ReadOnlySpan<int> rows, ReleaseSums sums);

    /// <summary>The rule in plain words.</summary>
    public abstract string Describe(BinnedTable table, int rule);
}
