using VarPro.ML.Simulations;
using static VarPro.ML.Benchmarks.Markdown;

namespace VarPro.ML.Benchmarks;

/// <summary>The experiments of Lu and Ishwaran, with the paper's preset.</summary>
internal static class PaperBenchmark
{
    private static readonly VarProOptions Validated = Runs.Paper with { Cutoff = VarProCutoff.OutOfBag };

    public static void Run(int seeds)
    {
        Regression(seeds);
        Multiclass(5 * seeds, "the paper's preset", Runs.Paper);
        Multiclass(5 * seeds, "our score, cutoff 2", Runs.Default);
        MarkovBoundary(20 * seeds);
        Survival(3 * seeds);
    }

    private static void Regression(int seeds)
    {
        string[] methods =
        [
            "Paper's preset, Z0 = 2",
            "Paper's preset, out-of-bag cutoff",
            "Our score, cutoff 2",
            "FastTree with permutation importance",
            "Mutual information, told how many",
        ];
        Table($"20 regression models, {seeds} seeds", "Features", "Method", "AUC-PR", "gmean", "False share");
        foreach (double correlation in new[] { 0, 0.9 })
        {
            Accuracy[][] runs = Runs.Each<Accuracy[]>(RegressionModels.All(correlation), seeds, data =>
            {
                VarProResult paper = data.Select(Validated);
                return
                [
                    Accuracy.Of(paper.WithCutoff(VarProCutoff.Above(2)), data.Signal),
                    Accuracy.Of(paper, data.Signal),
                    Accuracy.Of(data.Select(Runs.Default), data.Signal),
                    Accuracy.Of(Peers.PermutationImportance(data.Vector()), data.Signal),
                    Accuracy.Of(Peers.MutualInformation(data), data.Signal),
                ];
            });
            foreach ((int index, string method) in methods.Index())
            {
                Accuracy mean = Accuracy.Mean([.. runs.Select(run => run[index])]);
                Row(
                    correlation == 0 ? "independent" : "correlated",
                    method,
                    Figure(mean.AucPr),
                    Figure(mean.Gmean),
                    Figure(mean.FalseShare)
                );
            }
        }
    }

    private static void Multiclass(int seeds, string name, VarProOptions options)
    {
        VarProResult[] runs = Runs.Each([PaperModels.Multiclass], seeds, data => data.Select(options));
        Table(
            $"Multiclass, {name}: mean importance over {seeds} seeds",
            "Features",
            "Class 1",
            "Class 2",
            "Class 3",
            "Overall",
            "Largest overall"
        );
        int[][] groups =
        [
            [1, 2, 3],
            [4, 5, 6],
            [7, 8, 9],
            [10, 15, 20],
            [11, 12, 13, 14, 16, 17, 18, 19],
        ];
        foreach (int[] group in groups)
        {
            VarProFeature[] features = [.. runs.SelectMany(run => group.Select(number => run[Dataset.NameOf(number)]))];
            Row([
                string.Join(", ", group),
                .. Enumerable.Range(0, 3).Select(output => Figure(features.Average(feature => feature.ImportanceByOutput[output]), 2)),
                Figure(features.Average(feature => feature.Importance), 2),
                Figure(features.Max(feature => feature.Importance), 2),
            ]);
        }
    }

    private static void MarkovBoundary(int seeds)
    {
        Table($"Non-unique Markov boundary, {seeds} seeds", "", "x1", "x2", "x3", "x4", "Noise");
        foreach ((string name, VarProOptions options) in new[] { ("Paper's preset", Runs.Paper), ("Our score, cutoff 2", Runs.Default) })
        {
            VarProFeature[][] groups =
            [
                .. Runs.Each([PaperModels.MarkovBoundary], seeds, data => data.Select(options))
                    .SelectMany(run => run.Features)
                    .GroupBy(feature => string.CompareOrdinal(feature.Name, Dataset.NameOf(4)) <= 0 ? feature.Name : "z")
                    .OrderBy(group => group.Key, StringComparer.Ordinal)
                    .Select(group => group.ToArray()),
            ];
            Row([$"{name}: importance", .. groups.Select(group => Figure(group.Average(feature => feature.Importance), 2))]);
            Row([
                $"{name}: percent selected",
                .. groups.Select(group => Figure(100.0 * group.Count(feature => feature.Selected) / group.Length, 2)),
            ]);
        }
    }

    private static void Survival(int seeds)
    {
        Table(
            $"Survival with the out-of-bag cutoff, {seeds} seeds: gmean / precision",
            "Censored",
            "p",
            "Censoring times",
            "Censoring flags"
        );
        foreach (double censored in new[] { 0.5, 0.75 })
        {
            foreach (int columns in new[] { 500, 1000, 1500 })
            {
                IEnumerable<Accuracy> readings = new[] { false, true }.Select(flagged =>
                    Runs.Mean([PaperModels.Survival(columns, censored, flagged)], seeds, Validated)
                );
                Row([$"{100 * censored:F0}%", $"{columns}", .. readings.Select(mean => $"{mean.Gmean:F2} / {1 - mean.FalseShare:F2}")]);
            }
        }
    }
}
