using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>A categorical column: a byte a row while its levels fit one, and a number a row after that.</summary>
internal class LevelBuilder : ColumnBuilder
{
    public const int FewestRowsToJudge = 20;

    private const double DistinctShareOfAnId = 0.9;

    private readonly string _name;
    private readonly Func<IReadOnlyList<string?>> _levelsOfBlock;
    private readonly List<string> _names = [];

    // Hashes stand for the texts, which in a column of ids would take far more room than the rest of the table.
    private readonly Dictionary<ulong, int> _numberOf = [];
    private readonly Dictionary<int, string> _repeated = [];
    private readonly List<byte> _bins = [];
    private List<int>? _levelOfRow;
    private (int Count, Dictionary<int, string> LevelOfSlot)? _run;
    private long _present;
    private double _gaps;

    /// <param name="name">The column's name.</param>
    /// <param name="levelsOfBlock">The level of each row in the current chunk.</param>
    /// <param name="first">The first chunk, whose commonest levels are sure of a bin.</param>
    public LevelBuilder(string name, Func<IReadOnlyList<string?>> levelsOfBlock, Chunk first)
    {
        _name = name;
        _levelsOfBlock = levelsOfBlock;
        IReadOnlyList<string?> levels = levelsOfBlock();
        IEnumerable<IGrouping<string, string>> sampled = first.Sample.Select(row => levels[row]).OfType<string>().GroupBy(level => level);
        foreach (IGrouping<string, string> same in sampled.OrderByDescending(same => same.Count()).Take(BinScale.MaxLevels))
            NumberOf(same.Key);
    }

    public override double Bytes => _levelOfRow is null ? _bins.Count : 5.0 * _bins.Count + 28.0 * Math.Min(_bins.Count, _numberOf.Count);

    public override FeatureStatus? Suspicion =>
        _present < FewestRowsToJudge || _numberOf.Count <= DistinctShareOfAnId * _present ? null
        : _gaps >= 2 * _numberOf.Count ? FeatureStatus.FreeText
        : FeatureStatus.Identifier;

    /// <summary>A run of one-hot slots as one column, or null if the first chunk has a row with two of them set.</summary>
    public static LevelBuilder? ForOneHot(SourceColumn source, OneHotRun run, NumberBlock block, Chunk first)
    {
        bool isExclusive = true;
        var levelOfSlot = new Dictionary<int, string>();
        var builder = new LevelBuilder(run.Name, Levels, first) { _run = (run.Count, levelOfSlot) };
        return isExclusive ? builder : null;

        string?[] Levels()
        {
            var scratch = new BlockScratch(block.Rows);
            var levelOfRow = new string?[block.Rows];
            int start = Array.BinarySearch(block.FilledSlots, run.First);
            foreach (int slot in block.FilledSlots.Skip(start < 0 ? ~start : start).TakeWhile(slot => slot < run.End))
            {
                string name = source.NameOf(slot);
                string level = levelOfSlot[slot] = name.StartsWith(run.Name + ".", StringComparison.Ordinal)
                    ? name[(run.Name.Length + 1)..]
                    : name;
                foreach (int row in scratch.Rows.AsSpan(0, block.GatherFilled(slot, scratch.Rows, scratch.Values)))
                {
                    isExclusive &= levelOfRow[row] is null;
                    levelOfRow[row] = level;
                }
            }
            return levelOfRow;
        }
    }

    public override ManyLevels? ManyLevels(int variable) => _levelOfRow is null ? null : AllLevels(variable);

    public override ColumnOrigin OriginAt(int source, int slot) =>
        new(source, slot) { SlotCount = _run?.Count ?? 1, LevelOfSlot = _run?.LevelOfSlot };

    public override void Append(Chunk chunk, BlockScratch scratch)
    {
        foreach (string? level in _levelsOfBlock())
        {
            _present += level is null ? 0 : 1;
            int number = level is null ? BinnedColumn.MissingBin : NumberOf(level);
            if (number > BinScale.MaxLevels)
                _levelOfRow ??= _bins.ConvertAll(bin => (int)bin);
            _levelOfRow?.Add(number);
            _bins.Add((byte)Math.Min(number, BinScale.MaxLevels));
        }
    }

    public override void Keep(KeptRows kept)
    {
        kept.Compact(_bins);
        kept.Compact(_levelOfRow ?? []);
    }

    public override BinnedColumn Finish(int rows) => BinnedColumn.Dense(BinScale.Categorical(_name, [.. _names]), [.. _bins]);

    protected ManyLevels AllLevels(int variable) =>
        new(variable, _name, [.. _levelOfRow ?? _bins.ConvertAll(bin => (int)bin)], _numberOf) { Names = _repeated };

    private int NumberOf(string level)
    {
        ulong hash = Hashing.Of(level);
        if (_numberOf.TryGetValue(hash, out int number))
        {
            _repeated.TryAdd(number, level);
            return number;
        }
        _gaps += UnspacedText.GapsIn(level);
        if (_names.Count < BinScale.MaxLevels)
            _names.Add(level);
        return _numberOf[hash] = _numberOf.Count + 1;
    }
}
