using VarPro.ML.Data;
using static System.FormattableString;

namespace VarPro.ML.Reading;

/// <summary>A categorical column. The commonest levels of the sample get bins first, and the last bin takes any overflow.</summary>
internal sealed class LevelBuilder : ColumnBuilder
{
    public const int FewestRowsToJudge = 20;

    private readonly string _name;
    private readonly Func<IReadOnlyList<string?>> _levelsOfBlock;
    private readonly Dictionary<string, byte> _binOf = [];
    private bool _overflowed;

    /// <param name="variable">The variable that the column belongs to.</param>
    /// <param name="name">The column's name.</param>
    /// <param name="levelsOfBlock">The level of each row in the current block, which is the sample at first.</param>
    public LevelBuilder(int variable, string name, Func<IReadOnlyList<string?>> levelsOfBlock)
        : base(variable)
    {
        (_name, _levelsOfBlock) = (name, levelsOfBlock);
        string[] present = [.. levelsOfBlock().OfType<string>()];
        string[] levels = [.. present.GroupBy(level => level).OrderByDescending(same => same.Count()).Select(same => same.Key)];
        if (present.Length >= FewestRowsToJudge && levels.Length > 0.9 * present.Length)
            SetAside = levels.Average(level => level.Count(char.IsWhiteSpace)) >= 2 ? FeatureStatus.FreeText : FeatureStatus.Identifier;
        foreach (string level in levels)
            BinOf(level);
    }

    public override string? Warning =>
        _overflowed ? Invariant($"'{_name}' has more than {BinScale.MaxLevels - 1} categories, so the rarest were scored as one.") : null;

    /// <summary>A run of one-hot slots as one column, or null if the sample shows a row with two of them set.</summary>
    public static LevelBuilder? ForOneHot(FeaturePiece piece, NumberBlock block, string[] slotNames)
    {
        string[] levels =
        [
            .. slotNames
                .Skip(piece.FirstSlot)
                .Take(piece.SlotCount)
                .Select(name => name.StartsWith(piece.Name + ".", StringComparison.Ordinal) ? name[(piece.Name.Length + 1)..] : name),
        ];
        bool exclusive = true;
        var builder = new LevelBuilder(piece.Variable, piece.Name, () =>
        {
            (int[] rows, double[] values, string?[] levelOfRow) = (new int[block.Rows], new double[block.Rows], new string?[block.Rows]);
            for (int level = 0; level < levels.Length; level++)
            {
                foreach (int row in rows.AsSpan(0, block.GatherFilled(piece.FirstSlot + level, rows, values)))
                    (exclusive, levelOfRow[row]) = (exclusive && levelOfRow[row] is null, levels[level]);
            }
            return levelOfRow;
        });
        return exclusive ? builder : null;
    }

    public override void Append(int firstRow, BlockScratch scratch)
    {
        IReadOnlyList<string?> levels = _levelsOfBlock();
        for (int row = 0; row < levels.Count; row++)
            Bins[firstRow + row] = levels[row] is { } level ? BinOf(level) : BinnedColumn.MissingBin;
    }

    public override BinnedColumn Finish() =>
        BinnedColumn.Dense(BinScale.Categorical(_name, _overflowed ? [.. _binOf.Keys, "(other)"] : [.. _binOf.Keys]), Bins);

    private byte BinOf(string level)
    {
        if (_binOf.TryGetValue(level, out byte bin))
            return bin;
        _overflowed = _binOf.Count == BinScale.MaxLevels - 1;
        return _overflowed ? (byte)BinScale.MaxLevels : _binOf[level] = (byte)(_binOf.Count + 1);
    }
}
