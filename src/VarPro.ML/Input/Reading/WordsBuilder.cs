using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>A column of free text: each row's words, besides the whole text as a level.</summary>
internal sealed class WordsBuilder(string name, LevelBlock block, Chunk first) : LevelBuilder(name, () => block.Levels, first)
{
    // With this share of texts that occur once, a new row's text would often be unknown as a category.
    private const double LeastShareOfSingles = 0.25;

    private readonly WordSplitter _splitter = new();
    private readonly Dictionary<ulong, int> _numberOfWord = [];
    private readonly List<int[]> _words = [];
    private readonly List<string?> _texts = [];
    private readonly Dictionary<int, string> _repeatedWords = [];

    public override double Bytes =>
        base.Bytes + _words.Sum(words => 32.0 + sizeof(int) * words.Length) + _texts.Sum(text => 32.0 + sizeof(char) * (text?.Length ?? 0));

    public override FeatureStatus? Suspicion => null;

    /// <summary>Whether the texts have three words or more on average, and are often unlike any other.</summary>
    public static bool Suits(LevelBlock block, Chunk first)
    {
        string[] texts = [.. first.Sample.Select(row => block.Levels[row]).OfType<string>()];
        IGrouping<string, string>[] distinct = [.. texts.GroupBy(text => text)];
        return texts.Length >= FewestRowsToJudge
            && distinct.Count(same => same.Count() == 1) >= LeastShareOfSingles * texts.Length
            && distinct.Average(same => UnspacedText.GapsIn(same.Key)) >= 2;
    }

    public override ManyLevels ManyLevels(int variable) =>
        AllLevels(variable) with
        {
            Words = new RowWords([.. _words], _numberOfWord, [.. _texts]),
            Names = _repeatedWords,
        };

    public override void Append(Chunk chunk, BlockScratch scratch)
    {
        base.Append(chunk, scratch);
        _texts.AddRange(block.Levels);
        foreach (string? text in block.Levels)
            _words.Add([.. _splitter.DistinctWords(text).Select(NumberOfWord)]);
    }

    public override void Keep(KeptRows kept)
    {
        base.Keep(kept);
        kept.Compact(_words);
        kept.Compact(_texts);
    }

    private int NumberOfWord(string word)
    {
        ulong hash = Hashing.Of(word);
        if (!_numberOfWord.TryGetValue(hash, out int number))
            return _numberOfWord[hash] = _numberOfWord.Count;
        _repeatedWords.TryAdd(number, word);
        return number;
    }
}
