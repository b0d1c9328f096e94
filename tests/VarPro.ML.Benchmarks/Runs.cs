using VarPro.ML.Simulations;

namespace VarPro.ML.Benchmarks;

/// <summary>Repeats scenarios over seeds, a data set to a processor.</summary>
internal static class Runs
{
    /// <summary>The default statistic at a fixed cutoff of 2, which is what finding known features calls for.</summary>
    public static VarProOptions Default { get; } = new() { NumberOfThreads = 1, Cutoff = VarProCutoff.Above(2) };

    public static VarProOptions Paper { get; } = VarProOptions.Paper with { NumberOfThreads = 1 };

    public static T[] Each<T>(IEnumerable<Scenario> scenarios, int seeds, Func<Dataset, T> measure, int firstSeed = 101)
    {
        (Scenario Scenario, int Seed)[] jobs =
        [
            .. scenarios.SelectMany(scenario => Enumerable.Range(firstSeed, seeds).Select(seed => (scenario, seed))),
        ];
        var results = new T[jobs.Length];
        Parallel.For(0, jobs.Length, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, job =>
            results[job] = measure(jobs[job].Scenario.Draw(jobs[job].Seed))
        );
        return results;
    }

    public static Accuracy Mean(IEnumerable<Scenario> scenarios, int seeds, VarProOptions options) =>
        Accuracy.Mean(Each(scenarios, seeds, data => Accuracy.Of(data.Select(options), data.Signal)));
}
