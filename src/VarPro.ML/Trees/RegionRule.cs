using VarPro.ML.Input;

namespace VarPro.ML.Trees;

/// <summary>
/// One rule of any shape, given by a membership column and, after it, one for each variable's released region. As a tree it is
/// one split, whose second leaf is the rest of the rows and no rule.
/// </summary>
internal sealed class RegionRule : RuleSet
{
    public const byte Outside = 1,
        Inside = 2;

    private static readonly BinSet InsideBins = BinSet.Range(Inside, Inside);
    private readonly string _text;
    private readonly int _column;

    public RegionRule(string text, int column, int[] variables)
        : base([new Split { Column = column, LeftBins = InsideBins, Left = ~0, Right = ~1 }]) =>
        (_text, _column, PairStart, PairVariable) = (text, column, [0, variables.Length], variables);

    public override void Release(ReadOnlySpan<int> rows, ReleaseSums sums)
    {
        Span<int> buffer = sums.RowBuffer.AsSpan(0, rows.Length);
        rows.CopyTo(buffer);
        int inside = sums.Router.Partition(buffer, sums.Table.Columns[_column], InsideBins);
        Span<int> outside = buffer[inside..];
        sums.AddInside(0, buffer[..inside]);
        sums.AddInside(1, outside);
        for (int pair = 0; pair < PairVariable.Length; pair++)
            sums.AddReleased(pair, outside[..sums.Router.Partition(outside, sums.Table.Columns[_column + 1 + pair], InsideBins)]);
    }

    public override string Describe(BinnedTable table, int rule) => _text;
}
