using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Simulations;

namespace VarPro.ML.Benchmarks;

internal static class Timing
{
    private const double SecondsForJob = 4;

    public static double Seconds(Action work)
    {
        GC.Collect();
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>The best time of each job. They take turns, so that a busy spell of a shared machine falls on them all.</summary>
    public static double[] Best(params Func<double>[] jobs)
    {
        double[] best = Array.ConvertAll(jobs, job => job()),
            spent = [.. best];
        for (int round = 0; round < 9; round++)
        {
            foreach (int job in Enumerable.Range(0, jobs.Length).Where(job => spent[job] < SecondsForJob))
            {
                double seconds = jobs[job]();
                (best[job], spent[job]) = (Math.Min(best[job], seconds), spent[job] + seconds);
            }
        }
        return best;
    }

    public static double[] Best(params Action[] jobs) => Best(Array.ConvertAll(jobs, job => (Func<double>)(() => Seconds(job))));

    public static VarProResult Fit(IDataView data, VarProOptions? options = null) =>
        new MLContext(1).Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro("Features", options: options).Fit(data).Result;

    /// <summary>Friedman 1 in one block of memory, which is quick to make at any size.</summary>
    public static ArrayView Friedman1(int rows, int columns)
    {
        Random random = Draws.For("speed", 1);
        float[][] x = Draws.Repeat(rows, () => UniformRow(random, columns));
        return new ArrayView(rows)
            .With("Label", Array.ConvertAll(x, row => Friedman1Label(row, random)))
            .WithVector("Features", columns, row => new VBuffer<float>(columns, x[row]));
    }

    public static float[] UniformRow(Random random, int columns)
    {
        var row = new float[columns];
        for (int column = 0; column < columns; column++)
            row[column] = random.NextSingle();
        return row;
    }

    public static float Friedman1Label(float[] row, Random random) =>
        (float)RegressionModels.Friedman1Formula([0, row[0], row[1], row[2], row[3], row[4]], random.Normal());

    /// <summary>Writes Friedman 1 as CSV, with the label y last.</summary>
    public static void WriteFriedman1(string path, int rows, int columns)
    {
        Random random = Draws.For("file", 1);
        using var writer = new StreamWriter(path);
        writer.WriteLine(string.Join(',', Enumerable.Range(1, columns).Select(Dataset.NameOf)) + ",y");
        for (int row = 0; row < rows; row++)
        {
            float[] values = UniformRow(random, columns);
            foreach (float value in values)
                writer.Write($"0.{(int)(value * 1_000_000.0):D6},");
            writer.WriteLine(Friedman1Label(values, random));
        }
    }

    public static IDataView LoadFriedman1(string path, int columns) =>
        new MLContext(1).Data.LoadFromTextFile(
            path,
            [new TextLoader.Column("Features", DataKind.Single, 0, columns - 1), new TextLoader.Column("Label", DataKind.Single, columns)],
            ',',
            hasHeader: true
        );
}
