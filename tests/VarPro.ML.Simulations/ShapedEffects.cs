namespace VarPro.ML.Simulations;

/// <summary>An additive model whose terms are known: a wave, a step and a V, among ten features that are correlated 0.5.</summary>
public static class ShapedEffects
{
    public static (string Name, Func<double, double> Of)[] Terms { get; } =
    [("wave", x => Math.Sin(2 * x)), ("step", x => x > 0.3 ? 1.5 : 0), ("V", x => 1.2 * Math.Abs(x))];

    public static Dataset Additive(Random random, int rows = 4000, double noise = 0.5)
    {
        double[][] x = Draws.Repeat(rows, () => random.Normals(10, 0.5));
        return Dataset.Of(
            x,
            Array.ConvertAll(x, row => Terms.Select((term, column) => term.Of(row[column])).Sum() + noise * random.Normal()),
            [1, 2, 3]
        );
    }

    /// <summary>The product of the first two features, and the third.</summary>
    public static Dataset Product(Random random, double correlation, int rows = 4000)
    {
        double[][] x = Draws.Repeat(rows, () => random.Normals(10, correlation));
        return Dataset.Of(x, Array.ConvertAll(x, row => row[0] * row[1] + row[2] + 0.5 * random.Normal()), [1, 2, 3]);
    }

    /// <summary>Five causes among twelve features of variance 1. The first two are correlated 0.95 unless that is broken.</summary>
    public static Dataset Causes(Random random, Func<double, double> shape, int rows, int moved = -1, bool isBroken = false)
    {
        double[][] x = Draws.Repeat(rows, () =>
        {
            double[] row = random.Normals(12);
            row[1] = isBroken ? row[1] : 0.95 * row[0] + Math.Sqrt(1 - 0.95 * 0.95) * row[1];
            return (double[])[.. row.Select((value, column) => shape(value) + (column == moved ? 4 : 0))];
        });
        return Dataset.Of(x, Array.ConvertAll(x, row => row[..5].Sum() + random.Normal()), [1, 2, 3, 4, 5]);
    }

    /// <summary>Turns a standard normal into another distribution of variance 1.</summary>
    public static Func<double, double> Shape(string name) =>
        name switch
        {
            "uniform" => z => Math.Sqrt(12) * Draws.NormalCdf(z),
            "skewed" => z => Math.Exp(z / 2) / 0.604,
            _ => z => z,
        };

    public static double Correlation(IEnumerable<(double X, double Y)> pairs)
    {
        (double X, double Y)[] all = [.. pairs];
        double x = all.Average(pair => pair.X);
        double y = all.Average(pair => pair.Y);
        return all.Sum(pair => (pair.X - x) * (pair.Y - y))
            / Math.Sqrt(all.Sum(pair => Math.Pow(pair.X - x, 2)) * all.Sum(pair => Math.Pow(pair.Y - y, 2)));
    }

    /// <summary>The chance that one of the second scores is above one of the first.</summary>
    public static double Auc(float[] usual, float[] unusual) =>
        unusual.Average(high => usual.Average(low => 0.5 + Math.Sign(high - low) / 2.0));
}
