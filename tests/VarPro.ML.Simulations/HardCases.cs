using static System.Math;
using static VarPro.ML.Simulations.RegressionModels;

namespace VarPro.ML.Simulations;

/// <summary>Cases that are not in the paper, each aimed at a way that selectors fail.</summary>
public static class HardCases
{
    public static Scenario[] Noise { get; } =
    [
        new("noise, tall", random => Normal(random, 2000, 40, 0, _ => random.Normal())),
        new("noise, wide", random => Normal(random, 200, 500, 0, _ => random.Normal())),
        new("noise, two classes", random => Normal(random, 1000, 40, 0, _ => random.Next(5) == 0, correlation: 0.5)),
    ];

    /// <summary>Three causes among 300 features, each with two proxies that are correlated 0.7 with it.</summary>
    public static Scenario[] Proxies { get; } =
        Array.ConvertAll([500, 1000, 2000], rows => new Scenario($"proxies, {rows} rows", random =>
        {
            double[][] x = Draws.Repeat(rows, () => random.Normals(300));
            foreach (double[] row in x)
            {
                for (int proxy = 3; proxy < 9; proxy++)
                    row[proxy] = (row[proxy % 3] + row[proxy]) / Sqrt(2);
            }
            return Dataset.Of(x, Array.ConvertAll(x, row => row[..3].Sum() + random.Normal()), [1, 2, 3]);
        }));

    public static Scenario[] All { get; } =
    [
        new("interactions only", random => Normal(random, 2000, 30, 4, x => x[0] * x[1] + Sign(x[2] * x[3]) + 0.5 * random.Normal())),
        new("3% class", random => Normal(random, 3000, 40, 4, x => Coin(random, -5 + 1.2 * x[0] + x[1] - x[2] + 0.8 * x[3]))),
        new("Cauchy noise", random =>
            Normal(random, 1000, 40, 4, x => x[0] + x[1] + Sin(2 * x[2]) + 0.7 * x[3] + random.Normal() / random.Normal())
        ),
        new("outliers", random =>
            Normal(random, 1000, 40, 4, x => x[..4].Sum() + random.Normal() + (random.Next(50) == 0 ? 1000 * random.Normal() : 0))
        ),
        new("a tail of large deals", random =>
            Normal(random, 2000, 40, 4, x => x[0] + x[1] + random.Normal() + (x[2] > 1.88 ? 60 + 40 * Tanh(x[3]) : 0))
        ),
        new("50 weak signals", random => Normal(random, 2000, 100, 50, x => x[..50].Sum() + 5 * random.Normal())),
        new("ids beside a weak flag", IdsBesideWeakFlag),
        new("20% missing", WithGaps),
        new("chained correlation", Autoregressive),
        new("ten classes", random =>
            Normal(random, 2000, 50, 10, x => $"c{Enumerable.Range(0, 10).MaxBy(level => x[level] + 0.5 * random.Normal())}")
        ),
        new("logistic, small", random => Normal(random, 300, 30, 5, x => Coin(random, x[..5].Sum()))),
        new("steps and squares", random =>
            Normal(random, 1000, 100, 5, x => x[0] * x[0] + Abs(x[1]) + Sign(x[2]) + (x[3] > 1 ? 1.5 : 0) + Cos(2 * x[4]) + random.Normal())
        ),
        new("Cox, moderate", Cox),
    ];

    /// <summary>
    /// Survival with a study that ends on one day. Feature 10 is the date of entry, which sets the follow-up and nothing else.
    /// </summary>
    public static Scenario Staggered(double hazard) => new($"staggered entry {hazard}", random =>
        {
            double[][] x = Draws.Repeat<double[]>(5000, () => [.. random.Normals(9), random.NextDouble()]);
            double[] times = Array.ConvertAll(x, row => random.Exponential() / (hazard * Exp(0.5 * (row[0] - row[1]))));
            return Dataset.Of(x, times.Zip(x, (time, row) => Min(time, 1 - row[9])).ToArray(), First(2)) with
            {
                Events = [.. times.Zip(x, (time, row) => time < 1 - row[9])],
            };
        });

    /// <summary>Replaces a real table's label by a noisy function of five of its numeric columns.</summary>
    public static Dataset Planted(Dataset real, Random random)
    {
        string[] numeric =
        [
            .. real
                .Features.Where(feature => feature.Value is float[] values && !values.Any(float.IsNaN) && values.Distinct().Count() > 20)
                .Select(feature => feature.Key),
        ];
        random.Shuffle(numeric);
        double[][] x = [.. numeric[..5].Select(name => Standardised((float[])real.Features[name]))];
        float[] label =
        [
            .. Enumerable
                .Range(0, real.Label.Length)
                .Select(row =>
                    (float)(x[0][row] - x[1][row] + Abs(x[2][row]) + x[3][row] * (1 + Tanh(x[4][row])) + x[4][row] / 2 + random.Normal())
                ),
        ];
        return new Dataset(real.Features, label, [.. numeric[..5]]);
    }

    /// <summary>
    /// Adds shuffled copies of the table's columns, in turn. The originals count as signal, so only copies are false picks.
    /// </summary>
    public static Dataset WithShuffledCopies(Dataset real, int copies, Random random)
    {
        var features = new Dictionary<string, Array>(real.Features);
        int[] order = [.. Enumerable.Range(0, real.Label.Length)];
        for (int copy = 0; copy < copies; copy++)
        {
            var values = (Array)real.Features.Values.ElementAt(copy % real.Features.Count).Clone();
            random.Shuffle(order);
            Array.Sort((int[])order.Clone(), values);
            features[$"shuffled{copy}"] = values;
        }
        return real with { Features = features, Signal = [.. real.Features.Keys] };
    }

    private static Dataset Normal<T>(Random random, int rows, int columns, int signals, Func<double[], T> label, double correlation = 0)
    {
        double[][] x = Draws.Repeat(rows, () => random.Normals(columns, correlation));
        return Dataset.Of(x, Array.ConvertAll(x, row => label(row)), First(signals));
    }

    private static bool Coin(Random random, double logOdds) => random.NextDouble() < 1 / (1 + Exp(-logOdds));

    private static double[] Standardised(float[] values)
    {
        double mean = values.Average(),
            spread = Sqrt(values.Average(value => Pow(value - mean, 2)));
        return Array.ConvertAll(values, value => Clamp((value - mean) / spread, -3, 3));
    }

    private static Dataset IdsBesideWeakFlag(Random random)
    {
        double[][] x = Draws.Repeat<double[]>(2000, () => [random.Next(2), .. random.Normals(10)]);
        return Dataset
            .Of(x, Array.ConvertAll(x, row => 0.3 * row[0] + random.Normal()), [1])
            .With("serial", Enumerable.Range(0, x.Length).Select(row => (float)row).ToArray())
            .With("shop", Draws.Repeat(x.Length, () => $"shop{random.Next(200)}"))
            .With("town", Draws.Repeat(x.Length, () => $"town{random.Next(40)}"));
    }

    private static Dataset WithGaps(Random random)
    {
        Dataset data = Friedman1(1500, 30, random.Next());
        foreach (float[] values in data.Features.Values.Cast<float[]>())
        {
            for (int row = 0; row < values.Length; row++)
                values[row] = random.Next(5) == 0 ? float.NaN : values[row];
        }
        return data;
    }

    /// <summary>Each column is correlated 0.8 with the one before.</summary>
    private static Dataset Autoregressive(Random random)
    {
        double[][] x = Draws.Repeat(1000, () => random.Normals(100));
        foreach (double[] row in x)
        {
            for (int column = 1; column < row.Length; column++)
                row[column] = 0.8 * row[column - 1] + 0.6 * row[column];
        }
        return Dataset.Of(
            x,
            Array.ConvertAll(x, row => row[9] - row[29] + row[49] + 2 * Tanh(row[69]) + row[89] * row[89] / 2 + random.Normal()),
            [10, 30, 50, 70, 90]
        );
    }

    private static Dataset Cox(Random random)
    {
        double[][] x = Draws.Repeat(600, () => random.Normals(40, 0.3));
        double[] times = Array.ConvertAll(x, row => random.Exponential() / Exp(0.6 * (row[0] - row[1] + row[2]) + 0.7 * Abs(row[3])));
        double[] ends = Draws.Repeat(times.Length, random.Exponential);
        return Dataset.Of(x, times.Zip(ends, Min).ToArray(), First(4)) with { Events = [.. times.Zip(ends, (time, end) => time <= end)] };
    }
}
