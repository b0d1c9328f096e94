using static System.Math;

namespace VarPro.ML.Simulations;

/// <summary>
/// The 20 regression models in the appendix of Lu and Ishwaran. In each formula x[1] is the first feature and e the noise.
/// </summary>
public static class RegressionModels
{
    private static readonly int[] Sup2Signal = [1, 2, 3, 4, 5, 7, 8, 9, 10];

    private delegate double[] Features(Random random, int count, double correlation);

    private delegate double Formula(double[] x, double e);

    /// <summary>The paper uses a correlation of 0 and of 0.9.</summary>
    public static Scenario[] All(double correlation)
    {
        Scenario Model(string name, Features features, Formula formula, double noise, int[] signal, int rows = 2000, int columns = 40) =>
            new(name, random => Draw(random, features, formula, noise, signal, rows, columns, correlation));
        Scenario Switch(int number, int rows, bool categoriesTell, bool numbersTell, int extra = 0) =>
            new($"corelearn{number}", random => Switching(random, rows, categoriesTell, numbersTell, extra, correlation));
        return
        [
            Model(
                "cobra2",
                Box(-1, 1),
                (x, e) => x[1] * x[2] + x[3] * x[3] - x[4] * x[7] + x[8] * x[10] - x[6] * x[6] + e,
                0.1,
                [1, 2, 3, 4, 6, 7, 8, 10]
            ),
            Model(
                "cobra8",
                Box(-0.25, 1),
                (x, e) => x[1] + Pow(x[4], 3) + x[9] + Sin(x[2] * x[8]) + e > 0.38 ? 1 : 0,
                0.1,
                [1, 2, 4, 8, 9]
            ),
            Model("friedman1", Box(0, 1), Friedman1Formula, 1, First(5)),
            Model("friedman3", Circuit, (x, e) => Atan((x[2] * x[3] - 1 / (x[2] * x[4])) / x[1]) + e, 1, First(4)),
            Model("inx1", Box(-1, 1), (x, e) => x[1] * x[2] * x[2] * Sqrt(Abs(x[3])) + Floor(x[4] - x[5] * x[6]) + e, 0.1, First(6)),
            Model("inx2", Box(-1, 1), (x, e) => x[3] * Pow(x[1] + 1, Abs(x[2])) - Sqrt(x[5] * x[5] / x[4..7].Sum(Abs)) + e, 0.1, First(6)),
            Model("inx3", Box(-1, 1), (x, e) => Cos(x[1] - x[2]) + Asin(x[1] * x[3]) - Atan(x[2] - x[3] * x[3]) + e, 0.1, First(3)),
            Model("lm", Blocks, (x, e) => x[1..16].Sum() + e, 15, First(15)),
            Model("lmi1", Box(0, 1), (x, e) => 0.05 * x[1..11].Sum() + Exp(0.02 * x[1..11].Sum() * x[11..21].Sum()) + e, 0.1, First(20)),
            Model("lmi2", Blocks, (x, e) => 3 * Pow(x[1..16].Sum(), 2) + e, 15, First(15)),
            Model("sup", Box(0.05, 1), Sup, 0.5, First(6)),
            Model("sup2", Box(0.5, 1), Sup2, 0.5, Sup2Signal),
            Model("supX", Box(0.05, 1), Sup, 0.5, First(6), 500, 200),
            Model("supX2", Box(0.5, 1), Sup2, 0.5, Sup2Signal, 500, 200),
            Switch(1, 300, false, false),
            Switch(2, 200, false, false),
            Switch(3, 100, true, false),
            Switch(4, 100, true, true),
            Switch(5, 100, true, true, 50),
            Switch(6, 100, true, true, 200),
        ];
    }

    public static Dataset Friedman1(int rows, int columns, int seed = 1) =>
        Draw(Draws.For("friedman1", seed), Box(0, 1), Friedman1Formula, 1, First(5), rows, columns, 0);

    public static double Friedman1Formula(double[] x, double e) =>
        10 * Sin(PI * x[1] * x[2]) + 20 * Pow(x[3] - 0.5, 2) + 10 * x[4] + 5 * x[5] + e;

    public static int[] First(int count) => [.. Enumerable.Range(1, count)];

    private static double Sup(double[] x, double e) => 10 * x[1] * x[2] + 0.25 / (x[3] * x[4] + 10 * x[5] * x[6]) + e;

    private static double Sup2(double[] x, double e) =>
        Pow(PI, x[1] * x[2]) * Sqrt(2 * x[3]) - Asin(x[4]) + Log(x[3] + x[5]) - x[9] / x[10] * Sqrt(x[7] / x[8]) - x[2] * x[7] + e;

    private static Features Box(double low, double high) => (random, count, correlation) => random.Uniforms(count, correlation, low, high);

    private static double[] Blocks(Random random, int count, double correlation) =>
        [
            .. random.Normals(5, correlation),
            .. random.Normals(5, correlation),
            .. random.Normals(5, correlation),
            .. random.Normals(count - 15),
        ];

    private static double[] Circuit(Random random, int count, double correlation)
    {
        double[] x = random.Uniforms(count, correlation);
        (x[0], x[1]) = (100 * x[0], PI * (40 + 520 * x[1]));
        return x;
    }

    private static Dataset Draw(
        Random random,
        Features features,
        Formula formula,
        double noise,
        int[] signal,
        int rows,
        int columns,
        double correlation
    )
    {
        double[][] x = Draws.Repeat(rows, () => features(random, columns, correlation));
        return Dataset.Of(x, Array.ConvertAll(x, row => formula([0, .. row], noise * random.Normal())), signal);
    }

    /// <summary>A hidden coin picks a linear or a wavy model. The categories a1 and a2, or the numbers x1 and x2, may reveal it.</summary>
    private static Dataset Switching(Random random, int rows, bool categoriesTell, bool numbersTell, int extra, double correlation)
    {
        int[] coin = Draws.Repeat(rows, () => random.Next(2));
        double[][] x = Draws.Repeat(rows, () => random.Normals(6 + extra, correlation));
        var y = new double[rows];
        for (int row = 0; row < rows; row++)
        {
            double[] v = x[row];
            for (int column = 3; column < v.Length; column++)
                v[column] = Draws.NormalCdf(v[column]);
            y[row] = coin[row] == 1 ? v[3] - 2 * v[4] + 3 * v[5] : Cos(4 * PI * v[3]) * (2 * v[4] - 3 * v[5]);
            if (numbersTell)
                v[coin[row]] = 0;
            for (int column = 3; column < 6; column++)
                v[column] += 0.03 * random.Normal();
        }
        string[] Letters(Func<int, int> level) =>
            Array.ConvertAll(coin, side => "abcd"[level(categoriesTell ? side : random.Next(2))].ToString());
        Dataset data = Dataset
            .Of(x, y, numbersTell ? [1, 2, 4, 5, 6] : [4, 5, 6])
            .With("a1", Letters(side => side))
            .With("a2", Letters(side => 2 * side + random.Next(2)))
            .With("a3", Letters(_ => random.Next(2)))
            .With("a4", Letters(_ => random.Next(4)));
        data.Signal.UnionWith(categoriesTell ? ["a1", "a2"] : []);
        return data;
    }
}
