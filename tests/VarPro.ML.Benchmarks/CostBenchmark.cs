using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Files;
using VarPro.ML.Files.Sources;
using VarPro.ML.Simulations;
using static VarPro.ML.Benchmarks.Markdown;

namespace VarPro.ML.Benchmarks;

/// <summary>What the other tasks, the command, and cancelling cost.</summary>
internal static class CostBenchmark
{
    public static void Run()
    {
        OtherTasks();
        Command();
        Responsiveness();
        WeakSignals();
    }

    private static void OtherTasks()
    {
        Table(
            "Time over that of a regression of the same shape",
            "Rows x columns",
            "Regression, seconds",
            "Survival",
            "Out-of-bag cutoff",
            "FastTree rules",
            "Paper's preset"
        );
        foreach ((int rows, int columns) in new[] { (2231, 39), (78, 4705), (15_000, 100) })
        {
            ArrayView data = Timing.Friedman1(rows, columns);
            Random random = Draws.For("events", 1);
            data.With("Event", Draws.Repeat(rows, () => random.Next(2) == 0))
                .With("Time", data.GetColumn<float>("Label").Select(label => MathF.Exp(label / 10)).ToArray());
            double[] seconds = Timing.Best(
                () => Timing.Fit(data),
                () =>
                    new MLContext(1).Transforms.FeatureSelection.VarProImportance(
                        data,
                        "Features",
                        "Time",
                        new() { Target = VarProTarget.Survival("Event") }
                    ),
                () => Timing.Fit(data, new() { Cutoff = VarProCutoff.OutOfBag }),
                () => Timing.Fit(data, new() { Rules = VarProRules.FastTree }),
                () => Timing.Fit(data, VarProOptions.Paper)
            );
            Row([$"{rows:N0} x {columns:N0}", Figure(seconds[0], 2), .. seconds[1..].Select(other => Figure(other / seconds[0], 1))]);
        }
    }

    private static void Command()
    {
        Table("The command, in seconds", "Rows x columns", "Whole process", "Parsing", "TextLoader parsing");
        string path = Path.GetTempFileName();
        foreach ((int rows, int columns) in new[] { (2000, 40), (1000, 2000), (100_000, 100) })
        {
            Timing.WriteFriedman1(path, rows, columns);
            double[] seconds = Timing.Best(
                () => Child.Dotnet(typeof(Cli.Program).Assembly.Location, "select", path, "--label", "y", "--quiet"),
                () =>
                {
                    using var file = new InputFile(path, Console.OpenStandardInput);
                    Files.Tables.Table.Read(file, new TableOptions { ExpectedNames = ["y"] });
                },
                () => _ = Timing.LoadFriedman1(path, columns).GetColumn<VBuffer<float>>("Features").Count()
            );
            Row([$"{rows:N0} x {columns:N0}", .. seconds.Select(time => Figure(time))]);
        }
        File.Delete(path);
    }

    /// <summary>Cancels a fit at ten evenly spaced moments.</summary>
    private static void Responsiveness()
    {
        Table("Responsiveness, in seconds", "Rows x columns", "Fit", "Longest gap in progress", "Slowest cancellation");
        foreach ((int rows, int columns) in new[] { (500_000, 100), (200, 55_000) })
        {
            IDataView data = Timing.Friedman1(rows, columns);
            var clock = Stopwatch.StartNew();
            var moments = new List<double> { 0 };
            Timing.Fit(data, new() { Progress = new Watcher(_ => moments.Add(clock.Elapsed.TotalSeconds)) });
            double whole = clock.Elapsed.TotalSeconds,
                slowest = 0;
            for (int tenth = 0; tenth < 10; tenth++)
            {
                double due = whole * (tenth + 0.3) / 10;
                using var cancel = new CancellationTokenSource(TimeSpan.FromSeconds(due));
                clock.Restart();
                try
                {
                    Timing.Fit(data, new() { CancellationToken = cancel.Token });
                }
                catch (OperationCanceledException)
                {
                    // The time that it took to get here is the measurement.
                }
                slowest = Math.Max(slowest, clock.Elapsed.TotalSeconds - due);
            }
            Row(
                $"{rows:N0} x {columns:N0}",
                Figure(whole, 1),
                Figure(moments.Zip([.. moments.Skip(1), whole], (start, end) => end - start).Max(), 2),
                Figure(slowest, 2)
            );
        }
    }

    /// <summary>Friedman 1 plus a small trend in feature 6 and a small bend in feature 7.</summary>
    private static void WeakSignals()
    {
        const int seeds = 5,
            columns = 100;
        Table($"Weak signals beside Friedman 1: runs of {seeds} that select them", "Rows", "0.25 x", "(x - 0.5)²", "False picks a run");
        foreach (int rows in new[] { 10_000, 100_000 })
        {
            VarProResult[] runs =
            [
                .. Enumerable
                    .Range(1, seeds)
                    .Select(seed =>
                    {
                        Random random = Draws.For("weak", seed);
                        float[][] x = Draws.Repeat(rows, () => Timing.UniformRow(random, columns));
                        float[] y = Array.ConvertAll(x, row =>
                            Timing.Friedman1Label(row, random) + 0.25f * row[5] + (row[6] - 0.5f) * (row[6] - 0.5f)
                        );
                        return Timing.Fit(
                            new ArrayView(rows).With("Label", y).WithVector("Features", columns, row => new VBuffer<float>(columns, x[row]))
                        );
                    }),
            ];
            Row(
                $"{rows:N0}",
                $"{runs.Count(run => run["Features[5]"].Selected)}",
                $"{runs.Count(run => run["Features[6]"].Selected)}",
                Figure(runs.Average(run => run.Selected.Count(feature => feature.Slots[0] > 6)), 1)
            );
        }
    }
}
