using Microsoft.ML;
using VarPro.ML.Importance;
using VarPro.ML.Input;
using VarPro.ML.Selection;
using VarPro.ML.Simulations;
using static VarPro.ML.Benchmarks.Markdown;

namespace VarPro.ML.Benchmarks;

/// <summary>
/// Refits the three constants of the default importance, on seeds that no other benchmark uses. Each data set is fitted once, and
/// scored again under every choice. The scale is set by pure noise, and the other two by the paper's models and by proxies.
/// </summary>
internal static class ConstantsBenchmark
{
    private const double MostPicksFromNoise = 0.5;
    private const int FirstSeed = 1001;

    public static void Run(int seeds)
    {
        Evidence[] noise = Runs.Each(HardCases.Noise, 20 * seeds, Evidence.Of, FirstSeed);
        Scenario[] scenarios = [.. AccuracyBenchmark.Suites.SelectMany(suite => suite.Scenarios), .. HardCases.Proxies];
        Evidence[] runs = Runs.Each(scenarios, seeds, Evidence.Of, FirstSeed);

        Table($"{seeds} seeds, at a cutoff of 2", "Scale", "Doubt", "Guidance", "AUC-PR", "Gmean", "False share");
        var tried = new List<(ImportanceFormula Formula, double Gmean)>();
        foreach (double doubt in new[] { 0.25, 0.5, 1 })
        {
            foreach (double guidance in new[] { 0, 1, 1.5, 2, 2.5, 3, 4 })
            {
                ImportanceFormula formula = Scaled(new ImportanceFormula(1, doubt, guidance), noise);
                Accuracy mean = Accuracy.Mean(Array.ConvertAll(runs, run => run.AccuracyUnder(formula)));
                tried.Add((formula, mean.Gmean));
                Row(Figure(formula.Scale, 2), $"{doubt}", $"{guidance}", Figure(mean.AucPr), Figure(mean.Gmean), Figure(mean.FalseShare));
            }
        }
        Console.WriteLine($"\nBest: {tried.MaxBy(each => each.Gmean).Formula}\nIn use: {ImportanceFormula.Fitted}");
    }

    private static ImportanceFormula Scaled(ImportanceFormula unscaled, Evidence[] noise)
    {
        IEnumerable<double> ofNoise = noise.SelectMany(run => run.Importances(unscaled));
        double reached = ofNoise.OrderDescending().ElementAt((int)(MostPicksFromNoise * noise.Length));
        return unscaled with { Scale = Math.Round(VarProCutoff.UsualZ0 / reached, 2, MidpointRounding.ToZero) };
    }

    /// <summary>What one fit's importances were made from.</summary>
    private sealed record Evidence(ReleaseGain[]?[] Gains, TestResults Tests, string[] Names, HashSet<string> Signal)
    {
        public static Evidence Of(Dataset data)
        {
            VarProOptions options = data.Events is null ? Runs.Default : Runs.Default with { Target = VarProTarget.Survival("Event") };
            SelectionRun run = new MLContext(0)
                .Transforms.FeatureSelection.SelectFeaturesBasedOnVarPro(data.Features.Keys, options: options)
                .Run(data.Columns());
            Importances found = run.Stage.Analysis.Importances;
            return new Evidence(
                [.. found.ByVariable.Select(score => score.Gains)],
                found.Tests!,
                [.. data.Features.Keys.Order(StringComparer.Ordinal)],
                data.Signal
            );
        }

        public IEnumerable<double> Importances(ImportanceFormula formula) =>
            formula.Scores(Gains, formula.TestZs(Tests, formula.Guidance > 0)).Select(score => score.Importance);

        public Accuracy AccuracyUnder(ImportanceFormula formula) =>
            Accuracy.Of([.. Names.Zip(Importances(formula), (name, score) => (name, score, score > VarProCutoff.UsualZ0))], Signal);
    }
}
