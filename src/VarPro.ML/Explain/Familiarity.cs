using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Explain;

/// <summary>How one column's values become standard normal scores.</summary>
/// <param name="Column">The model's column.</param>
/// <param name="Places">By bin, the normal score of its rank; 0 for missing values and categories.</param>
/// <param name="Rarities">By bin, the squared normal score of being so rare; 0 for numbers. The last is for an unseen category.</param>
/// <param name="Low">The edge of the lowest bin.</param>
/// <param name="High">The edge of the highest bin.</param>
/// <param name="Spread">About a standard deviation, to measure distances past those edges by.</param>
internal sealed record FamiliarColumn(int Column, float[] Places, float[] Rarities, double Low, double High, double Spread)
{
    // With this a normal feature's score goes on rising about as its value does, and a long tail cannot swamp the rest.
    private const double TailGrowth = 1.5;

    /// <summary>Bins end at the outer sixtieth of the rows, so the value itself says how far out it is.</summary>
    public float PlaceOf(int bin, double value) =>
        Places[bin]
        + (float)(
            value > High ? Beyond(value - High)
            : value < Low ? -Beyond(Low - value)
            : 0
        );

    private double Beyond(double excess) => TailGrowth * Math.Log(1 + Math.Min(excess / Spread, 1e6));
}

/// <summary>What the training rows were like, as a normal copula of the features that matter.</summary>
/// <param name="Columns">The columns.</param>
/// <param name="Means">Their scores' means.</param>
/// <param name="Precision">The inverse of their scores' covariance, row by row.</param>
/// <param name="Quantiles">Evenly spaced quantiles of the training rows' own distances, from the least to the largest.</param>
internal sealed record Familiarity(FamiliarColumn[] Columns, float[] Means, float[] Precision, float[] Quantiles)
{
    // Dividing by the precision gives a squared z. A little less makes a tight relation that breaks count for more than a loose one.
    private const double PowerOfPrecision = -0.75;

    private double[]? _weights;

    /// <summary>The most surprising column given the others, plus a share of all the surprise. Also the Mahalanobis part alone.</summary>
    /// <param name="places">Each column's score. They are centred.</param>
    /// <param name="rarities">Each column's rarity.</param>
    [MethodImpl(Jit.Hot)]
    public (double Distance, double Mahalanobis) DistanceOf(float[] places, float[] rarities)
    {
        int count = places.Length;
        _weights ??= [.. Columns.Select((_, column) => Math.Pow(Precision[column * (Columns.Length + 1)], PowerOfPrecision))];
        for (int column = 0; column < count; column++)
            places[column] -= Means[column];
        double mahalanobis = 0;
        double rarity = 0;
        double most = 0;
        for (int column = 0; column < count; column++)
        {
            double residual = 0;
            for (int other = 0; other < count; other++)
                residual += Precision[column * count + other] * places[other];
            mahalanobis += residual * places[column];
            rarity += rarities[column];
            most = Math.Max(most, residual * residual * _weights[column] + rarities[column]);
        }
        return (most + (mahalanobis + rarity) / Math.Sqrt(2 * Math.Max(1, count)), mahalanobis);
    }

    /// <summary>From 0 to 100. Rows that tie get the middle of their share.</summary>
    public float PercentileOf(double distance)
    {
        int below = CountBelow((float)distance);
        int tied = CountBelow(float.BitIncrement((float)distance)) - below;
        double place =
            tied > 0 ? below + (tied - 1) / 2.0
            : below == 0 ? 0
            : below == Quantiles.Length ? below - 1
            : below - (Quantiles[below] - distance) / (Quantiles[below] - Quantiles[below - 1]);
        return (float)(100 * place / (Quantiles.Length - 1));
    }

    private int CountBelow(float distance)
    {
        int count = Array.BinarySearch(Quantiles, distance) is var at && at < 0 ? ~at : at;
        while (count > 0 && Quantiles[count - 1] >= distance)
            count--;
        return count;
    }
}
