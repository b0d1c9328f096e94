using System.Runtime.CompilerServices;

namespace VarPro.ML.Support;

/// <summary>
/// Cholesky's factor of a symmetric matrix, as rows that each end on the diagonal. It is made a row at a time, because the conditional test
/// adds terms to a model one by one and passes over those that the model already holds.
/// </summary>
internal static class Cholesky
{
    /// <summary>Turns the next row of the matrix, up to its diagonal, into the factor's.</summary>
    /// <returns>What the earlier rows leave of the diagonal. Unless that is positive, the row is of no use.</returns>
    [MethodImpl(Jit.Hot)]
    public static double NextRow(List<double[]> factor, double[] row)
    {
        SolveInPlace(factor, row);
        double left = row[^1] - Kernels.Dot(row, row, factor.Count);
        row[^1] = Math.Sqrt(left);
        return left;
    }

    /// <summary>Blends of some variables that are uncorrelated and have variance 1. They are the rows of the factor's inverse.</summary>
    /// <param name="size">The number of variables.</param>
    /// <param name="covariance">Of a variable with itself or an earlier one.</param>
    /// <param name="least">A variable gets no blend if the earlier ones leave no more than this share of its variance.</param>
    public static double[][] Whitening(int size, Func<int, int, double> covariance, double least = 0)
    {
        List<double[]> factor = [];
        List<int> used = [];
        for (int variable = 0; variable < size; variable++)
        {
            double[] row = [.. used.Append(variable).Select(earlier => covariance(variable, earlier))];
            double variance = row[^1];
            if (!(NextRow(factor, row) > least * Math.Abs(variance)))
                continue;
            factor.Add(row);
            used.Add(variable);
        }
        double[][] blends = [.. used.Select(_ => new double[size])];
        for (int place = 0; place < used.Count; place++)
        {
            var column = new double[used.Count];
            column[place] = 1;
            SolveInPlace(factor, column);
            for (int blend = 0; blend < column.Length; blend++)
                blends[blend][used[place]] = column[blend];
        }
        return blends;
    }

    /// <summary>The inverse of a positive definite matrix.</summary>
    public static double[][] Inverse(int size, Func<int, int, double> matrix)
    {
        double[][] blends = Whitening(size, matrix);
        double[][] columns = Array.ConvertAll(Indices.Upto(size), column => Array.ConvertAll(blends, blend => blend[column]));
        return Array.ConvertAll(columns, first => Array.ConvertAll(columns, second => Kernels.Dot(first, second, blends.Length)));
    }

    [MethodImpl(Jit.Hot)]
    private static void SolveInPlace(List<double[]> factor, double[] values)
    {
        for (int i = 0; i < factor.Count; i++)
            values[i] = (values[i] - Kernels.Dot(values, factor[i], i)) / factor[i][i];
    }
}
