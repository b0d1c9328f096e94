using VarPro.ML.Data;
using VarPro.ML.Running;

namespace VarPro.ML.Reading;

/// <summary>A categorical column: a byte a row while its levels fit one, and a number a row after that.</summary>
internal sealed class LevelBuilder : ColumnBuilder
{
    public const int FewestRowsToJudge = 20;

    private const double DistinctShareOfAnId = 0.9;

    private readonly string _name;
    private readonly Func<IReadOnlyList<string?>> _levelsOfBlock;
    private readonly List<string> _names = [];

    // Hashes stand for the texts, which in a column of ids would take far more room than the rest of the table.
    private readonly Dictionary<ulong, int> _numberOf = [];
    private int[]? _levelOfRow;
    private long _present;
    private long _spaces;

    /// <param name="variable">The variable that the column belongs to.</param>
    /// <param name="name">The column's name.</param>
    /// <param name="levelsOfBlock">The level of each row in the current block, which is the sample at first.</param>
    public LevelBuilder(int variable, string name, Func<IReadOnlyList<string?>> levelsOfBlock)
        : base(variable)
    {
        _name = name;
        _levelsOfBlock = levelsOfBlock;
        string[] levels =
        [
            .. levelsOfBlock().OfType<string>().GroupBy(level => level).OrderByDescending(same => same.Count()).Select(same => same.Key),
        ];
        foreach (string level in levels.Take(BinScale.MaxLevels))
            NumberOf(level);
        BytesPerRow = levels.Length <= BinScale.MaxLevels ? 1 : 5 + 28.0 * levels.Length / levelsOfBlock().Count;
    }

    public override double BytesPerRow { get; }

    public override FeatureStatus? Suspicion =>
        _present < FewestRowsToJudge || _numberOf.Count <= DistinctShareOfAnId * _present ? null
        : _spaces >= 2 * _numberOf.Count ? FeatureStatus.FreeText
        : FeatureStatus.Identifier;

    public override ManyLevels? ManyLevels => _levelOfRow is null ? null : new ManyLevels(Variable, _name, _levelOfRow, _numberOf.Count);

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
        {
            if (levels[row] is not { } level)
                continue;
            _present++;
            int number = NumberOf(level);
            if (number > BinScale.MaxLevels)
                _levelOfRow ??= Array.ConvertAll(Bins, bin => (int)bin);
            _levelOfRow?[firstRow + row] = number;
            Bins[firstRow + row] = (byte)Math.Min(number, BinScale.MaxLevels);
        }
    }

    public override BinnedColumn Finish() => BinnedColumn.Dense(BinScale.Categorical(_name, [.. _names]), Bins);

    private int NumberOf(string level)
    {
        ulong hash = Hashing.Of(level);
        if (_numberOf.TryGetValue(hash, out int number))
            return number;
        _spaces += level.Count(char.IsWhiteSpace);
        if (_names.Count < BinScale.MaxLevels)
            _names.Add(level);
        return _numberOf[hash] = _numberOf.Count + 1;
    }
}
