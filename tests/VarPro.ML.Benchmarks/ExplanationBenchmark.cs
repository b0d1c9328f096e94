using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Simulations;
using static VarPro.ML.Benchmarks.Markdown;

namespace VarPro.ML.Benchmarks;

/// <summary>
/// Effect curves and reasons against known terms and beside ML.NET's contributions; unfamiliar rows; and the time to explain.
/// </summary>
internal static class ExplanationBenchmark
{
    public static void Run(int seeds)
    {
        Shapes(seeds);
        Unfamiliar(seeds);
        Table("Seconds", "Rows x columns", "Fit", "Explaining every row");
        foreach (int columns in new[] { 10, 100 })
        {
            IDataView data = Timing.Friedman1(100_000, columns);
            IDataView explained = Timing.Fit(data).GetExplainer().Transform(data);
            double[] seconds = Timing.Best(
                () => Timing.Fit(data),
                () => _ = new MLContext(0).Data.CreateEnumerable<Explained>(explained, reuseRowObject: true).Count()
            );
            Row($"100,000 x {columns}", Figure(seconds[0], 2), Figure(seconds[1], 2));
        }
    }

    private static void Shapes(int seeds)
    {
        Table(
            $"Correlation with the truth: the mean of {seeds} seeds, and the least",
            "Term",
            "Curve",
            "Reasons",
            "ML.NET's contributions"
        );
        foreach ((double noise, int term) in new[] { 0.5, 1 }.SelectMany(noise => Enumerable.Range(0, 3).Select(term => (noise, term))))
        {
            (string name, Func<double, double> truth) = ShapedEffects.Terms[term];
            Compare(
                $"{name}, noise {noise}",
                seeds,
                random => ShapedEffects.Additive(random, noise: noise),
                term,
                row => truth(row[term]),
                truth
            );
        }
        foreach (double correlation in new[] { 0, 0.5 })
        {
            Compare(
                $"x1 in x1 x2, correlated {correlation}",
                seeds,
                random => ShapedEffects.Product(random, correlation),
                0,
                row => row[0] * row[1],
                null
            );
        }
    }

    private static void Compare(
        string title,
        int seeds,
        Func<Random, Dataset> draw,
        int column,
        Func<float[], double> truthOfRow,
        Func<double, double>? curve
    )
    {
        double[][] runs =
        [
            .. Enumerable
                .Range(101, seeds)
                .Select(seed =>
                {
                    Random random = Draws.For("shapes", seed);
                    IDataView train = draw(random).Vector();
                    IDataView test = draw(random).Vector();
                    double[] truths = [.. test.GetColumn<float[]>("Features").Select(truthOfRow)];
                    var ml = new MLContext(1);
                    VarProResult result = Timing.Fit(train);
                    VarProExplainer explainer = result.GetExplainer();
                    int slot = explainer.Features.ToList().IndexOf(Dataset.NameOf(column + 1));
                    var model = ml.Regression.Trainers.FastTree().Fit(train);
                    IDataView contributions = ml
                        .Transforms.CalculateFeatureContribution(model, 10, 10, normalize: false)
                        .Fit(test)
                        .Transform(test);
                    return new[]
                    {
                        curve is null
                            ? double.NaN
                            : ShapedEffects.Correlation(
                                result[explainer.Features[slot]].Effect.Select(point => (curve(point.Value!.Value), point.Effect))
                            ),
                        ShapedEffects.Correlation(
                            truths.Zip(explainer.Transform(test).GetColumn<float[]>("Reasons").Select(row => (double)row[slot]))
                        ),
                        ShapedEffects.Correlation(
                            truths.Zip(contributions.GetColumn<float[]>("FeatureContributions").Select(row => (double)row[column]))
                        ),
                    };
                }),
        ];
        Row([
            title,
            .. Enumerable
                .Range(0, 3)
                .Select(at =>
                    double.IsNaN(runs[0][at]) ? "" : $"{Figure(runs.Average(run => run[at]))} ({Figure(runs.Min(run => run[at]))})"
                ),
        ]);
    }

    private static void Unfamiliar(int seeds)
    {
        Table(
            $"Unfamiliar rows: the mean of {seeds} seeds",
            "Features",
            "Training rows",
            "Past the 95th: no shift",
            "Noise moved",
            "AUC: a cause moved",
            "Correlation broken"
        );
        foreach ((string shape, int rows) in new[] { ("normal", 4000), ("uniform", 4000), ("skewed", 4000), ("normal", 500) })
        {
            double[][] runs =
            [
                .. Enumerable
                    .Range(101, seeds)
                    .Select(seed =>
                    {
                        Random random = Draws.For("unfamiliar", seed);
                        VarProExplainer explainer = ShapedEffects.Causes(random, ShapedEffects.Shape(shape), rows).Select().GetExplainer();
                        float[] Percentiles(int moved, bool isBroken = false) =>
                            [
                                .. explainer
                                    .Transform(ShapedEffects.Causes(random, ShapedEffects.Shape(shape), 2000, moved, isBroken).Columns())
                                    .GetColumn<float>("Unfamiliarity"),
                            ];
                        float[] usual = Percentiles(-1);
                        return new[]
                        {
                            usual.Average(percentile => percentile > 95 ? 1.0 : 0),
                            Percentiles(9).Average(percentile => percentile > 95 ? 1.0 : 0),
                            ShapedEffects.Auc(usual, Percentiles(3)),
                            ShapedEffects.Auc(usual, Percentiles(-1, isBroken: true)),
                        };
                    }),
            ];
            Row([shape, $"{rows:N0}", .. Enumerable.Range(0, 4).Select(at => Figure(runs.Average(run => run[at])))]);
        }
    }

    private sealed class Explained
    {
        public VBuffer<float> Reasons { get; set; }

        public float Unfamiliarity { get; set; }
    }
}
