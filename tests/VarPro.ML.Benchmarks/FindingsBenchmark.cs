using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using VarPro.ML.Simulations;
using static VarPro.ML.Benchmarks.Markdown;

namespace VarPro.ML.Benchmarks;

/// <summary>How well the error control holds, and how near the null p-values are to uniform.</summary>
internal static class FindingsBenchmark
{
    private const string PlotFile = "null-p-values.svg";

    private static readonly double[] Levels = [0.05, 0.1, 0.2];

    public static void Run(int seeds)
    {
        Table($"The fdr cutoff, {seeds} seeds: false share / gmean", ["Data", .. Levels.Select(level => $"Level {level}")]);
        var nulls = new Dictionary<string, double[]>();

        // With no signal, a run's false share is 1 if it selects anything.
        foreach (
            (string name, Scenario[] scenarios) in AccuracyBenchmark
                .Suites.Append(("the harder cases", HardCases.All))
                .Append(("pure noise", HardCases.Noise))
        )
        {
            (VarProResult Result, HashSet<string> Signal)[] runs = Runs.Each(scenarios, name == "pure noise" ? 4 * seeds : seeds, data =>
                (data.Select(Runs.Default), data.Signal)
            );
            IEnumerable<Accuracy> means = Levels.Select(level =>
                Accuracy.Mean([
                    .. runs.Select(run => Accuracy.OfFindings(run.Result.WithCutoff(VarProCutoff.FalseDiscoveryRate(level)), run.Signal)),
                ])
            );
            Row([name, .. means.Select(mean => $"{mean.FalseShare:F3} / {Figure(mean.Gmean, 2)}")]);
            nulls[name] =
            [
                .. runs.SelectMany(run => run.Result.Features.Where(feature => !run.Signal.Contains(feature.Name)))
                    .Select(feature => feature.PValue!.Value)
                    .Order(),
            ];
        }
        File.WriteAllText(PlotFile, Plot(nulls));
        Console.WriteLine($"\nWrote {PlotFile}.");
    }

    private static string Plot(Dictionary<string, double[]> nulls)
    {
        var plot = new PlotModel
        {
            Culture = CultureInfo.InvariantCulture,
            Background = OxyColors.White,
            DefaultFont = "Arial, Helvetica, sans-serif",
        };
        plot.Legends.Add(new OxyPlot.Legends.Legend { LegendPosition = OxyPlot.Legends.LegendPosition.TopLeft });
        plot.Axes.Add(
            new LogarithmicAxis
            {
                Position = AxisPosition.Bottom,
                Title = "p",
                Minimum = 0.001,
                Maximum = 1,
            }
        );
        plot.Axes.Add(
            new LogarithmicAxis
            {
                Position = AxisPosition.Left,
                Title = "Share of noise features with a p-value below p",
                Minimum = 0.0002,
                Maximum = 1,
            }
        );
        plot.Series.Add(
            new LineSeries
            {
                Title = "uniform",
                Color = OxyColors.Black,
                LineStyle = LineStyle.Dash,
                Points = { new(0.001, 0.001), new(1, 1) },
            }
        );
        foreach ((string name, double[] p) in nulls.Where(suite => suite.Value.Length >= 1000))
        {
            var line = new LineSeries { Title = name };
            line.Points.AddRange(
                Enumerable
                    .Range(1, 30)
                    .Select(step => Math.Pow(10, -step / 10.0))
                    .Select(at => new DataPoint(at, Math.Max(0.5, p.Count(value => value < at)) / p.Length))
            );
            plot.Series.Add(line);
        }
        return SvgExporter.ExportToString(plot, 640, 480, isDocument: true);
    }
}
