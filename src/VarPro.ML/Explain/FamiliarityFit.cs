using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Explain;

/// <summary>Describes the training rows, and finds how far they lie from that description themselves.</summary>
internal static class FamiliarityFit
{
    public const int MostColumns = 48;

    private const int MostRows = 4000;
    private const int QuantileCount = 201;

    // Copies of a column would otherwise make any difference between them infinitely surprising.
    private const double Ridge = 0.01;

    /// <param name="table">The table.</param>
    /// <param name="columns">Its columns that count.</param>
    /// <param name="modelColumns">Its columns that the model reads, ascending.</param>
    /// <param name="random">The generator.</param>
    public static Familiarity Of(BinnedTable table, int[] columns, int[] modelColumns, Rng random)
    {
        FamiliarColumn[] described = Array.ConvertAll(columns, column =>
            Describe(table.Columns[column], table.Rows, Array.BinarySearch(modelColumns, column))
        );
        using VectorPool.Loan loan = table.Borrow();
        Span<int> all = loan.Integers();
        for (int row = 0; row < all.Length; row++)
            all[row] = row;
        int[] rows = random.Thin(all, MostRows, all).ToArray();
        var places = new float[columns.Length][];
        var rarities = new float[columns.Length][];
        for (int column = 0; column < columns.Length; column++)
            (places[column], rarities[column]) = Scores(table.Columns[columns[column]], described[column], rows, ref random);

        float[] means = Array.ConvertAll(places, ofColumn => (float)(Kernels.Sum(ofColumn) / ofColumn.Length));
        var familiarity = new Familiarity(described, means, Precision(places, means, rows.Length), new float[QuantileCount]);
        double[] distances = Distances(familiarity, places, rarities, rows.Length);
        RadixSort.SortPresent(distances);
        for (int place = 0; place < QuantileCount; place++)
            familiarity.Quantiles[place] = (float)distances[(int)Math.Round(place * (distances.Length - 1.0) / (QuantileCount - 1))];
        return familiarity;
    }

    private static FamiliarColumn Describe(BinnedColumn column, int rows, int modelColumn)
    {
        int[] counts = column.Counts(rows);
        var places = new float[counts.Length];
        var rarities = new float[counts.Length + 1];
        float Rarity(double asRare) => (float)Math.Pow(Probabilities.NormalQuantile((asRare + 0.5) / (rows + 1) / 2), 2);
        rarities[^1] = Rarity(0);
        if (column.IsCategorical)
        {
            // Levels that are about as common count alike, so that chance does not make one of them the rare one.
            for (int bin = 0; bin < counts.Length; bin++)
                rarities[bin] = Rarity(counts.Where(count => count <= 1.5 * counts[bin]).Sum());
            return new FamiliarColumn(modelColumn, places, rarities, 0, 0, 1);
        }

        rarities[BinnedColumn.MissingBin] = Rarity(column.MissingRows);
        for (int bin = 1, below = 0; bin < counts.Length; below += counts[bin++])
            places[bin] = (float)Probabilities.NormalQuantile((below + counts[bin] / 2.0 + 0.5) / (rows - column.MissingRows + 1));

        // A column of one value, or of one beside infinities, may have no finite edge.
        double[] finite = Array.FindAll(column.Scale.Edges, double.IsFinite) is { Length: > 0 } edges
            ? edges
            : [column.Scale.ValueOf(counts.Length - 1) is var only && double.IsFinite(only) ? only : 0];
        double range = finite.Length > 3 ? finite[^1] - finite[0] : column.Scale.ValueOf(counts.Length - 1) - finite[0];
        return new FamiliarColumn(
            modelColumn,
            places,
            rarities,
            finite[0],
            finite[^1],
            range is > 1e-300 and < double.MaxValue ? range / 4 : 1
        );
    }

    /// <summary>The table keeps only bins, so a row in an outer bin is given a value from that bin's own spread.</summary>
    [MethodImpl(Jit.Hot)]
    private static (float[] Places, float[] Rarities) Scores(BinnedColumn column, FamiliarColumn described, int[] rows, ref Rng random)
    {
        var places = new float[rows.Length];
        var rarities = new float[rows.Length];
        for (int place = 0; place < rows.Length; place++)
        {
            int bin = column.BinAt(rows[place]);
            bool isOuter = !column.IsCategorical && bin > 0 && (bin == 1 || bin == column.BinCount - 1);
            places[place] = described.PlaceOf(bin, isOuter ? column.Scale.InOuterBin(bin, random.NextDouble()) : double.NaN);
            rarities[place] = described.Rarities[bin];
        }
        return (places, rarities);
    }

    /// <summary>The inverse of the covariance. No variance is below 1, or a rare flag would outweigh every number.</summary>
    private static float[] Precision(float[][] places, float[] means, int rows)
    {
        double Covariance(int first, int second)
        {
            double covariance = Kernels.Dot(places[first], places[second]) / rows - (double)means[first] * means[second];
            return first == second ? Math.Max(1, covariance) * (1 + Ridge + places.Length / (double)rows) : covariance;
        }
        return [.. Cholesky.Inverse(places.Length, Covariance).SelectMany(row => row).Select(value => (float)value)];
    }

    /// <summary>A training row helped to shape the covariance, so its distance is scaled to what it would be if it had not.</summary>
    [MethodImpl(Jit.Hot)]
    private static double[] Distances(Familiarity familiarity, float[][] places, float[][] rarities, int rows)
    {
        var distances = new double[rows];
        var ownPlaces = new float[places.Length];
        var ownRarities = new float[places.Length];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < places.Length; column++)
            {
                ownPlaces[column] = places[column][row];
                ownRarities[column] = rarities[column][row];
            }
            (double distance, double mahalanobis) = familiarity.DistanceOf(ownPlaces, ownRarities);
            distances[row] = distance / Math.Max(0.1, 1 - mahalanobis / rows);
        }
        return distances;
    }
}
