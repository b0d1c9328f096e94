using VarPro.ML.Simulations;
using static VarPro.ML.Benchmarks.Markdown;

namespace VarPro.ML.Benchmarks;

/// <summary>How well the default selects, and how well its error control holds.</summary>
internal static class AccuracyBenchmark
{
    private static readonly (string Name, Scenario[] Scenarios)[] Suites =
    [
        ("20 regressions, independent", RegressionModels.All(0)),
        ("20 regressions, correlated 0.9", RegressionModels.All(0.9)),
        ("multiclass with decoys", [PaperModels.Multiclass]),
        ("redundant features", [PaperModels.MarkovBoundary]),
        ("survival, censoring times", PaperModels.SurvivalTable(flagged: false)),
        ("survival, censoring flags", PaperModels.SurvivalTable(flagged: true)),
    ];

    private static readonly (string Name, Func<Dataset> Load)[] RealFiles =
    [
        ("Ames", () => RealData.Ames),
        ("penguins", () => RealData.Penguins),
        ("breast cancer", () => RealData.BreastCancer),
        ("cirrhosis", () => RealData.Cirrhosis),
    ];

    public static void Run(int seeds)
    {
        Scenario[] planted =
        [
            new("Ames, planted label", random => HardCases.Planted(RealData.Ames, random)),
            new("breast cancer, planted label", random => HardCases.Planted(RealData.BreastCancer, random)),
        ];
        Table($"The default, {seeds} seeds", "Data", "AUC-PR", "gmean", "False share", "False picks");
        foreach (
            (string name, Scenario[] scenarios) in Suites
                .Append(("pure noise", HardCases.Noise))
                .Concat(HardCases.All.Concat(planted).Select(scenario => (scenario.Name, new[] { scenario })))
        )
        {
            Accuracy mean = Runs.Mean(scenarios, seeds, Runs.Default);
            Row(name, Figure(mean.AucPr), Figure(mean.Gmean), Figure(mean.FalseShare, 2), Figure(mean.FalsePicks, 2));
        }

        Table($"Real files with a shuffled copy of every column, {seeds} seeds", "File", "Copies", "Copies selected a run");
        foreach ((string name, Func<Dataset> load) in RealFiles)
        {
            Dataset real = load();
            Accuracy mean = Runs.Mean(
                [new Scenario(name, random => HardCases.WithShuffledCopies(real, real.Features.Count, random))],
                seeds,
                Runs.Default
            );
            Row(name, $"{real.Features.Count}", Figure(mean.FalsePicks, 2));
        }
    }

    public static void RunErrorControl(int seeds)
    {
        double[] levels = [0.05, 0.1, 0.2];
        Table($"The fdr cutoff, {seeds} seeds: false share / gmean", ["Data", .. levels.Select(level => $"Level {level}")]);
        foreach ((string name, Scenario[] scenarios) in Suites.Append(("the harder cases", HardCases.All)))
            Row([name, .. AtEachLevel(scenarios, seeds).Select(mean => $"{mean.FalseShare:F3} / {mean.Gmean:F2}")]);
        // With no signal, a run's false share is 1 if it selects anything.
        Row([
            "pure noise: share of runs that select anything",
            .. AtEachLevel(HardCases.Noise, 5 * seeds).Select(mean => Figure(mean.FalseShare)),
        ]);

        IEnumerable<Accuracy> AtEachLevel(Scenario[] scenarios, int count)
        {
            (VarProResult Result, HashSet<string> Signal)[] runs = Runs.Each(scenarios, count, data =>
                (data.Select(Runs.Default), data.Signal)
            );
            return levels.Select(level =>
                Accuracy.Mean([
                    .. runs.Select(run => Accuracy.Of(run.Result.WithCutoff(VarProCutoff.FalseDiscoveryRate(level)), run.Signal)),
                ])
            );
        }
    }
}
