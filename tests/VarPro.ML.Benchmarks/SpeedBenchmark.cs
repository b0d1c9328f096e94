using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.ML;
using VarPro.ML.Simulations;
using static VarPro.ML.Benchmarks.Markdown;

namespace VarPro.ML.Benchmarks;

/// <summary>The whole default Fit beside one default fit of FastTree and of LightGbm, on Friedman 1.</summary>
internal static class SpeedBenchmark
{
    private static readonly (int Rows, int Columns)[] Shapes = [(2000, 40), (1000, 2000), (15_000, 100), (15_000, 1000), (100_000, 100)];

    /// <param name="tool">The installed varpro, whose first fit is then timed too; null to leave it out.</param>
    public static void Run(string? tool)
    {
        Table(
            "Seconds, warm and then as the first fit of a process",
            "Rows x columns",
            "VarPro",
            "FastTree",
            "Ratio",
            "LightGbm",
            "Smallest over default",
            "First: VarPro",
            "FastTree",
            "Ratio",
            "LightGbm",
            "The tool"
        );
        foreach ((int rows, int columns) in Shapes)
        {
            IDataView data = Timing.Friedman1(rows, columns);
            double[] warm = Timing.Best(
                () => Timing.Fit(data),
                () => new MLContext(1).Regression.Trainers.FastTree().Fit(data),
                () => new MLContext(1).Regression.Trainers.LightGbm().Fit(data),
                () => Timing.Fit(data, new() { Cutoff = VarProCutoff.Smallest })
            );
            string file = Path.GetTempFileName();
            Timing.WriteFriedman1(file, tool is null ? 0 : rows, columns);
            double[] first = Timing.Best(
                () => Child.Run("varpro", "dense", rows, columns).Seconds,
                () => Child.Run("fasttree", "dense", rows, columns).Seconds,
                () => Child.Run("lightgbm", "dense", rows, columns).Seconds,
                () => tool is null ? double.NaN : FitOfTool(tool, file)
            );
            File.Delete(file);
            double[] figures =
            [
                warm[0],
                warm[1],
                warm[0] / warm[1],
                warm[2],
                warm[3] / warm[0],
                first[0],
                first[1],
                first[0] / first[1],
                first[2],
                first[3],
            ];
            Row([$"{rows:N0} x {columns:N0}", .. figures.Select(figure => Figure(figure, 2))]);
        }

        Dictionary<string, double>[] shares = [.. Shapes.Select(shape => StageShares(Timing.Friedman1(shape.Rows, shape.Columns)))];
        Table("Percent of the time", ["Stage", .. Shapes.Select(shape => $"{shape.Rows:N0} x {shape.Columns:N0}")]);
        foreach (string stage in shares[0].Keys)
            Row([stage, .. shares.Select(share => Figure(100 * share.GetValueOrDefault(stage), 0))]);
    }

    private static double FitOfTool(string tool, string file) =>
        (double)JsonNode.Parse(Child.Output(tool, "select", file, "--label", "y", "--format", "json", "--quiet"))!["seconds"]!["fit"]!;

    private static Dictionary<string, double> StageShares(IDataView data)
    {
        var seconds = new Dictionary<string, double>();
        var clock = Stopwatch.StartNew();
        string? stage = null;
        void Charge(string? next)
        {
            stage ??= next;
            seconds[stage!] = seconds.GetValueOrDefault(stage!) + clock.Elapsed.TotalSeconds;
            stage = next;
            clock.Restart();
        }
        for (int run = 0; run < 3; run++)
        {
            Timing.Fit(data, new() { Progress = new Watcher(progress => Charge(progress.Stage)) });
            Charge(null);
        }
        return seconds.ToDictionary(pair => pair.Key, pair => pair.Value / seconds.Values.Sum());
    }
}
