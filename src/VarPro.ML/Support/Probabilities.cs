using System.Runtime.CompilerServices;

namespace VarPro.ML.Support;

internal static class Probabilities
{
    /// <summary>A q-value that leaves no real doubt.</summary>
    public const double Plain = 0.01;

    /// <summary>The log of the chance that a standard normal exceeds z, which is zero or more.</summary>
    [MethodImpl(Jit.Hot)]
    public static double LogNormalTail(double z)
    {
        double logDensity = -z * z / 2 - Math.Log(2 * Math.PI) / 2;
        if (z < 2.5)
        {
            // The series z + z³/3 + z⁵/15 + ..., times the density, is the area from 0 to z.
            double sum = 0,
                term = z;
            for (int odd = 3; term > 1e-14; odd += 2)
                (sum, term) = (sum + term, term * z * z / odd);
            return Math.Log(0.5 - Math.Exp(logDensity) * sum);
        }

        // Laplace's continued fraction.
        double fraction = z;
        for (int depth = 40; depth > 0; depth--)
            fraction = z + depth / fraction;
        return logDensity - Math.Log(fraction);
    }

    /// <summary>Minus the log of a chi-square statistic's p-value. The p-values of clear effects are too small for a double.</summary>
    [MethodImpl(Jit.Hot)]
    public static double NegLogP(double chiSquare, int freedom)
    {
        if (freedom < 1 || !(chiSquare > 1e-9))
            return 0;

        // With x half the statistic, the tail is a finite sum of exp(-x) x^a / a!, and a normal tail too for odd freedom.
        double x = chiSquare / 2;
        bool isOdd = freedom % 2 == 1;
        double logScale = isOdd ? -x + Math.Log(4 * x / Math.PI) / 2 : -x;
        double sum = isOdd ? Math.Exp(Math.Log(2) + LogNormalTail(Math.Sqrt(chiSquare)) - logScale) : 0;
        double term = 1;
        for (double power = isOdd ? 0.5 : 0; 2 * power < freedom - 1; power++)
        {
            sum += term;
            term *= x / (power + 1);
            if (term > 1e200)
                (sum, term, logScale) = (sum / term, 1, logScale + Math.Log(term));
        }
        return Math.Max(0, -logScale - Math.Log(sum));
    }

    /// <summary>Benjamini and Hochberg's q-values.</summary>
    public static double[] QValues(double[] p)
    {
        var q = new double[p.Length];
        double least = 1;
        int rank = p.Length;
        foreach (int index in Indices.Descending(p))
            q[index] = least = Math.Min(least, p[index] * ((double)p.Length / rank--));
        return q;
    }

    /// <summary>-log p, on the scale of a z.</summary>
    public static double ZOf(double negLogP) => Math.Sqrt(2 * negLogP);

    /// <summary>The q-values of tests that are given as -log p.</summary>
    public static double[] QValuesOf(double[] negLogP) => QValues(Array.ConvertAll(negLogP, evidence => Math.Exp(-evidence)));

    /// <summary>The standard normal value below which a share lies, to within 0.0005: formula 26.2.23 of Abramowitz and Stegun.</summary>
    public static double NormalQuantile(double share)
    {
        double t = Math.Sqrt(-2 * Math.Log(Math.Min(share, 1 - share)));
        double z = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
        return share < 0.5 ? -z : z;
    }
}
