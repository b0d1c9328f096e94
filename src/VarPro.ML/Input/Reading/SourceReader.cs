namespace VarPro.ML.Input;

/// <summary>One input column's block and builders. A slot gets a builder when it is first filled.</summary>
internal sealed class SourceReader(SourceColumn source)
{
    private readonly HashSet<OneHotRun> _joined = [];

    public SourceColumn Source => source;

    public SourceBlock Block { get; } = SourceBlock.For(source.Column);

    /// <summary>By slot. A one-hot run has one builder, at its first slot.</summary>
    public SortedDictionary<int, ColumnBuilder> Builders { get; } = [];

    /// <summary>For a date, the builders of its parts.</summary>
    public List<ColumnBuilder> Parts { get; } = [];

    /// <summary>The slots that any row has filled.</summary>
    public HashSet<int> Filled { get; } = [];

    /// <summary>Adds the builders that the block's rows need.</summary>
    public void Survey(Chunk chunk)
    {
        if (Block is not NumberBlock numbers)
        {
            var texts = (LevelBlock)Block;
            if (chunk.FirstRow == 0)
            {
                Builders[0] =
                    source.MayBeFreeText && WordsBuilder.Suits(texts, chunk)
                        ? new WordsBuilder(source.Name, texts, chunk)
                        : new LevelBuilder(source.Name, () => texts.Levels, chunk);
            }
            return;
        }
        if (chunk.FirstRow == 0 && source.IsDate)
            Parts.AddRange(Enum.GetValues<CalendarPart>().Select(part => new CalendarBuilder(source.Name, numbers, part)));
        foreach (OneHotRun run in chunk.FirstRow == 0 ? source.Runs : [])
        {
            if (LevelBuilder.ForOneHot(source, run, numbers, chunk) is { } builder && _joined.Add(run))
                Builders[run.First] = builder;
        }
        foreach (int slot in numbers.FilledSlots)
        {
            if (Filled.Add(slot) && !(source.RunOf(slot) is { } run && _joined.Contains(run)))
                Builders[slot] = new NumberBuilder(source.NameOf(slot), numbers, slot);
        }
    }
}
