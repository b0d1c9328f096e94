using static System.Math;
using static VarPro.ML.Simulations.RegressionModels;

namespace VarPro.ML.Simulations;

/// <summary>The paper's simulations other than the regressions.</summary>
public static class PaperModels
{
    /// <summary>Three classes with three features each. Features 10, 15 and 20 are decoys, correlated 0.9 with 3, 6 and 9.</summary>
    public static Scenario Multiclass { get; } = new("multiclass", random =>
        {
            double[][] x = Draws.Repeat(2000, () => random.Normals(20));
            foreach (double[] row in x)
            {
                for (int group = 0; group < 3; group++)
                    row[9 + 5 * group] = 0.9 * row[2 + 3 * group] + Sqrt(1 - 0.81) * row[9 + 5 * group];
            }
            return Dataset.Of(
                x,
                Array.ConvertAll(x, row => $"class{1 + Enumerable.Range(0, 3).MaxBy(group => row[(3 * group)..(3 * group + 3)].Sum())}"),
                First(9)
            );
        });

    /// <summary>Features 3 and 4 are mixtures of 1 and 2, so either pair explains the label and all four are signal.</summary>
    public static Scenario MarkovBoundary { get; } = new("markov", random =>
        {
            double[][] x = Draws.Repeat(1500, () => random.Normals(150, 0.4));
            foreach (double[] row in x)
                (row[2], row[3]) = (0.25 * row[0] + 0.75 * row[1], 0.75 * row[0] + 0.25 * row[1]);
            return Dataset.Of(x, Array.ConvertAll(x, row => row[0] + row[1] + random.Normal()), First(4));
        });

    /// <summary>
    /// The paper says only "random censoring". It is read here as independent exponential censoring times or, with
    /// <paramref name="flagged"/>, as marking a random share of the true times as censored.
    /// </summary>
    public static Scenario Survival(int columns, double censored, bool flagged = false) =>
        new($"survival {columns} {100 * censored:F0}% {flagged}", random =>
        {
            double[] rates = [0.5, 0.5, 0.5, 0.5, 1, 1.5, 1.5, 3, 3, 3];
            double beta = Log(1 + Sqrt(columns / 10.0)) / 2;
            double[][] x = Draws.Repeat<double[]>(200, () => [.. random.Uniforms(10, 3 / 7.0), .. random.Uniforms(columns - 10)]);
            double[] times = Array.ConvertAll(x, row =>
                Log(1 + random.Exponential() / rates[random.Next(10)] * Exp(beta * row[..10].Sum(value => value * value)))
            );
            if (flagged)
                return Dataset.Of(x, times, First(10)) with { Events = Draws.Repeat(times.Length, () => random.NextDouble() > censored) };
            double[] ends = Draws.Repeat(times.Length, random.Exponential);
            double scale = times.Zip(ends, (time, end) => time / end).Order().ElementAt((int)((1 - censored) * times.Length));
            return Dataset.Of(x, times.Zip(ends, (time, end) => Min(time, scale * end)).ToArray(), First(10)) with
            {
                Events = [.. times.Zip(ends, (time, end) => time < scale * end)],
            };
        });

    public static Scenario[] SurvivalTable(bool flagged) =>
        [.. from censored in new[] { 0.5, 0.75 } from columns in new[] { 500, 1000, 1500 } select Survival(columns, censored, flagged)];
}
