namespace VarPro.ML.Simulations;

/// <summary>Random rows. A correlation joins the columns by a Gaussian copula.</summary>
public static class Draws
{
    /// <summary>Nearby seeds of <see cref="Random"/> give related streams, so the seed is scrambled with the scenario's name.</summary>
    public static Random For(string name, int seed) =>
        new(BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(System.Text.Encoding.UTF8.GetBytes($"{name}/{seed}"))));

    public static double Normal(this Random random) => Math.Sqrt(2 * random.Exponential()) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double Exponential(this Random random) => -Math.Log(1 - random.NextDouble());

    public static double[] Normals(this Random random, int count, double correlation = 0)
    {
        double shared = Math.Sqrt(correlation) * random.Normal();
        return Repeat(count, () => shared + Math.Sqrt(1 - correlation) * random.Normal());
    }

    public static double[] Uniforms(this Random random, int count, double correlation = 0, double low = 0, double high = 1) =>
        Array.ConvertAll(
            correlation == 0 ? Repeat(count, random.NextDouble) : Array.ConvertAll(random.Normals(count, correlation), NormalCdf),
            share => low + (high - low) * share
        );

    /// <summary>A logistic approximation, good to 0.0002.</summary>
    public static double NormalCdf(double z) => 1 / (1 + Math.Exp(-1.5976 * z - 0.070566 * z * z * z));

    public static T[] Repeat<T>(int count, Func<T> draw) => [.. Enumerable.Range(0, count).Select(_ => draw())];
}
