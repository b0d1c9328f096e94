using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>What some rows say of an output's mean for each level or word of a column.</summary>
internal sealed class LevelMeans(ManyLevels column, float[] output, float[] weights)
{
    // A level's mean starts from this many rows of the overall mean.
    private const double PriorRows = 1;

    // Most words are rare and say nothing, and their noise adds up.
    private const double PriorRowsOfAWord = 10;

    private readonly double[] _sums = new double[column.Words?.NumberOfHash.Count ?? column.NumberOfHash.Count + 1];
    private readonly double[] _weights = new double[column.Words?.NumberOfHash.Count ?? column.NumberOfHash.Count + 1];
    private readonly double _prior = column.Words is null ? PriorRows : PriorRowsOfAWord;

    // Keeps the sums of long texts within the fixed edges.
    private readonly double _factor = 1 / Math.Sqrt(Math.Max(1, column.Words?.OfRow.Average(words => words.Length) ?? 1));
    private double _sum;
    private double _weight;

    /// <summary>Takes the rows' labels in or, with a sign of -1, out again.</summary>
    [MethodImpl(Jit.Hot)]
    public void Add(ReadOnlySpan<int> rows, double sign = 1)
    {
        foreach (int row in rows)
        {
            double weight = sign * weights[row];
            _weight += weight;
            _sum += weight * output[row];
            foreach (int level in column.TermsOf(row))
            {
                _weights[level] += weight;
                _sums[level] += weight * output[row];
            }
        }
    }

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

    /// <summary>
    /// The rows' mean is taken away, or a word that is in every row would carry it, and with it that of the other labels.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ScoreOf(int level) =>
        _factor * (_sums[level] - _weights[level] * _sum / Math.Max(_weight, 1e-9)) / (_weights[level] + _prior);
}
