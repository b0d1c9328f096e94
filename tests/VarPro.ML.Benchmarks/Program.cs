using System.Globalization;
using VarPro.ML.Benchmarks;

// Each benchmark prints Markdown tables for the docs. The number, where one is taken, is how many seeds to average.
var benchmarks = new Dictionary<string, Action>
{
    ["paper"] = () => PaperBenchmark.Run(Seeds(3)),
    ["accuracy"] = () => AccuracyBenchmark.Run(Seeds(5)),
    ["constants"] = () => ConstantsBenchmark.Run(Seeds(5)),
    ["fdr"] = () => FindingsBenchmark.Run(Seeds(5)),
    ["tables"] = () => TableBenchmark.Run(args.ElementAtOrDefault(1)),
    ["trainer"] = () => TableBenchmark.RunForTrainer(args.ElementAtOrDefault(1)),
    ["model"] = () => ModelBenchmark.Run(Seeds(3)),
    ["explain"] = () => ExplanationBenchmark.Run(Seeds(5)),
    ["speed"] = () => SpeedBenchmark.Run(args.ElementAtOrDefault(1)),
    ["pipelines"] = PipelineBenchmark.Run,
    ["costs"] = CostBenchmark.Run,
    ["memory"] = MemoryBenchmark.Run,
};

if (args is [Child.Command, .. var job])
{
    Child.Serve(job);
    return 0;
}
if (args.Length == 0 || !benchmarks.TryGetValue(args[0], out Action? run))
{
    Console.Error.WriteLine($"Name a benchmark: {string.Join(", ", benchmarks.Keys)}.");
    return 1;
}
run();
return 0;

int Seeds(int usual) => args.Length > 1 ? int.Parse(args[1], CultureInfo.InvariantCulture) : usual;
