using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>Weighted sums of an output over some rows.</summary>
internal struct OutputSums
{
    public double Weight;
    public double Sum;
    public double Squares;
    public double SquaredWeights;

    /// <summary>The squares of the weighted values, which the variance of their sum is taken from.</summary>
    public double SquaredTerms;

    public readonly double Mean => Sum / Weight;

    /// <summary>The sum of squares about the mean.</summary>
    public readonly double Spread => Math.Max(0, Squares - Sum * Mean);

    /// <summary>How many equal rows the weighted ones are worth.</summary>
    public readonly double Rows => Weight * Weight / SquaredWeights;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, double weight, double sign)
    {
        Weight += sign * weight;
        Sum += sign * weight * value;
        Squares += sign * weight * value * value;
        SquaredWeights += sign * weight * weight;
        SquaredTerms += sign * weight * weight * value * value;
    }
}

/// <summary>What some rows say of an output, for each level or word of a column and for them all.</summary>
internal sealed class LevelSums(ManyLevels column, float[] output, float[] weights)
{
    private OutputSums _all;

    /// <summary>By the number of the word or the level. Level 0 is that of missing values.</summary>
    public OutputSums[] ByLevel { get; } = new OutputSums[column.Terms];

    public OutputSums All => _all;

    public static LevelSums OfAllRows(ManyLevels column, float[] output, float[] weights)
    {
        var sums = new LevelSums(column, output, weights);
        sums.Add(Indices.Upto(output.Length));
        return sums;
    }

    /// <summary>Takes some rows in or, with a sign of -1, out again.</summary>
    [MethodImpl(Jit.Hot)]
    public void Add(ReadOnlySpan<int> rows, double sign = 1)
    {
        foreach (int row in rows)
        {
            _all.Add(output[row], weights[row], sign);
            foreach (int level in column.TermsOf(row))
                ByLevel[level].Add(output[row], weights[row], sign);
        }
    }

    /// <summary>
    /// The target encoding: how far a level's mean lies from that of all the rows, shrunk as if by so much weight of the latter.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Effect(int level, double prior) =>
        (ByLevel[level].Sum - ByLevel[level].Weight * _all.Sum / Math.Max(_all.Weight, 1e-9)) / (ByLevel[level].Weight + prior);
}
