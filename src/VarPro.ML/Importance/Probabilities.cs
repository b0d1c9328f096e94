using VarPro.ML.Running;

namespace VarPro.ML.Importance;

internal static class Probabilities
{
    /// <summary>The chance that a standard normal exceeds z, to a relative error of 1e-7 or better.</summary>
    public static double NormalTail(double z)
    {
        if (z < 0)
            return 1 - NormalTail(-z);
        double density = Math.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI);
        if (z < 2.5)
        {
            // The series z + z³/3 + z⁵/15 + ..., times the density, is the area from 0 to z.
            double sum = 0,
                term = z;
            for (int odd = 3; odd < 70; odd += 2)
                (sum, term) = (sum + term, term * z * z / odd);
            return 0.5 - density * sum;
        }
        // Laplace's continued fraction.
        double fraction = z;
        for (int depth = 40; depth > 0; depth--)
            fraction = z + depth / fraction;
        return density / fraction;
    }

    /// <summary>Benjamini and Hochberg's q-values, for the smallest p-values of some number of tests.</summary>
    public static double[] QValues(double[] p, double tests)
    {
        var q = new double[p.Length];
        double least = 1;
        int rank = p.Length;
        foreach (int index in Indices.Descending(p))
            q[index] = least = Math.Min(least, p[index] * tests / rank--);
        return q;
    }
}
