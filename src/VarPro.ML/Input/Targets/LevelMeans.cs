using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>Scores a column's levels or words for the trees, from the labels of the rows that have been added.</summary>
internal sealed class LevelMeans(ManyLevels column, float[] output, float[] weights)
{
    // A level's mean starts from this many rows of the overall mean.
    private const double PriorRows = 1;

    // Most words are rare and say nothing, and their noise adds up.
    private const double PriorRowsOfAWord = 10;

    private readonly LevelSums _sums = new(column, output, weights);
    private readonly double _prior = column.Words is null ? PriorRows : PriorRowsOfAWord;

    // Keeps the sums of long texts within the fixed edges.
    private readonly double _factor = 1 / Math.Sqrt(Math.Max(1, column.Words?.OfRow.Average(words => words.Length) ?? 1));

    /// <summary>Takes the rows' labels in or, with a sign of -1, out again.</summary>
    public void Add(ReadOnlySpan<int> rows, double sign = 1) => _sums.Add(rows, sign);

    /// <summary>Adds the score of each row's level or words to its number.</summary>
    [MethodImpl(Jit.Hot)]
    public void Write(ReadOnlySpan<int> rows, double[] numbers)
    {
        foreach (int row in rows)
        {
            foreach (int level in column.TermsOf(row))
                numbers[row] += ScoreOf(level);
        }
    }

    /// <summary>Level 0 is that of missing values, which hash as empty text.</summary>
    public Dictionary<ulong, float> ByHash() =>
        (column.Words?.NumberOfHash ?? column.NumberOfHash.Append(new(Hashing.Of(""), 0))).ToDictionary(
            level => level.Key,
            level => (float)ScoreOf(level.Value)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ScoreOf(int level) => _factor * _sums.Effect(level, _prior);
}
