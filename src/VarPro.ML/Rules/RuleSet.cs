using VarPro.ML.Data;

namespace VarPro.ML.Rules;

internal delegate void LeafVisitor(int rule, ReadOnlySpan<int> rows);

/// <summary>
/// Rules with disjoint regions, such as the branches of one tree. A pair is a rule and one variable that it mentions;
/// rule k owns pairs PairStart[k] to PairStart[k + 1] - 1.
/// </summary>
internal abstract class RuleSet
{
    public int[] PairStart { get; protected init; } = [];

    public int[] PairVariable { get; protected init; } = [];

    public int Rules => PairStart.Length - 1;

    /// <summary>Reorders the rows rule by rule, keeping their order within a rule, and hands over those of each rule that has any.</summary>
    public abstract void Route(Span<int> rows, BinnedTable table, RowRouter router, LeafVisitor visit);

    /// <summary>Adds the rows to the sums of every region and released region, and notes each row's rule.</summary>
    public abstract void Release(ReadOnlySpan<int> rows, ReleaseSums sums);

    /// <summary>The rule in plain words.</summary>
    public abstract string Describe(BinnedTable table, int rule);
}
