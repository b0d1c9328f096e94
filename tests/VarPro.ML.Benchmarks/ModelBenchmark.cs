using Microsoft.ML;
using VarPro.ML.Simulations;
using static VarPro.ML.Benchmarks.Markdown;

namespace VarPro.ML.Benchmarks;

/// <summary>The importance of a fitted FastTree's features, beside ML.NET's permutation feature importance with one permutation.</summary>
internal static class ModelBenchmark
{
    public static void Run(int seeds)
    {
        var ml = new MLContext(1);
        IDataView heldOut = Correlated(20_000, seed: 2);
        var model = ml.Regression.Trainers.FastTree().Fit(Correlated(10_000, seed: 1));
        double[] seconds = Timing.Best(
            () => { ml.Regression.PermutationFeatureImportance(model, heldOut); },
            () => { Of(model, heldOut, threads: null); }
        );
        Table("Seconds on 100 correlated slots and 20,000 held-out rows", "Permutation", "VarPro", "Ratio");
        Row(Figure(seconds[0], 2), Figure(seconds[1], 2), Figure(seconds[0] / seconds[1], 1));

        Table(
            "AUC-PR on the paper's regressions. The model learns from two thirds of the rows",
            "Features",
            "Permutation",
            "ModelLoss",
            "Importance"
        );
        foreach ((string name, double correlation) in new[] { ("Independent", 0), ("Correlated 0.9", 0.9) })
        {
            double[][] runs = Runs.Each(RegressionModels.All(correlation), seeds, Rankings);
            Row([name, .. Enumerable.Range(0, 3).Select(ranking => Figure(runs.Average(run => run[ranking])))]);
        }
    }

    private static double[] Rankings(Dataset data)
    {
        var ml = new MLContext(1);
        ILookup<bool, int> isHeldOut = Enumerable.Range(0, data.Label.Length).ToLookup(row => row % 3 == 0);
        IDataView heldOut = data.Rows([.. isHeldOut[true]]).Vector();
        var model = ml.Regression.Trainers.FastTree().Fit(data.Rows([.. isHeldOut[false]]).Vector());
        VarProResult result = Of(model, heldOut, threads: 1);
        double AucPr(IEnumerable<double> scores) =>
            Accuracy.Of([.. data.Features.Keys.Zip(scores, (name, score) => (name, score, false))], data.Signal).AucPr;
        return
        [
            AucPr(ml.Regression.PermutationFeatureImportance(model, heldOut).Select(rise => rise.MeanSquaredError.Mean)),
            AucPr(data.Features.Keys.Select(name => result[name].ModelLoss!.Value)),
            AucPr(data.Features.Keys.Select(name => result[name].Importance)),
        ];
    }

    private static VarProResult Of(ITransformer model, IDataView rows, int? threads) =>
        new MLContext(1).Transforms.FeatureSelection.VarProImportance(
            rows,
            options: new() { Rules = VarProRules.FromModel(model), NumberOfThreads = threads }
        );

    /// <summary>Each slot is correlated 0.7 with the one before it, and five of them make the label.</summary>
    private static IDataView Correlated(int rows, int seed)
    {
        Random random = Draws.For("fitted model", seed);
        double last = 0;
        double[][] x = Draws.Repeat(rows, () => Draws.Repeat(100, () => last = 0.7 * last + Math.Sqrt(0.51) * random.Normal()));
        double LabelOf(double[] row) => row[0] * row[10] + Math.Sin(2 * row[20]) + row[30] + row[40] / 2 + random.Normal();
        return Dataset.Of(x, Array.ConvertAll(x, LabelOf), []).Vector();
    }
}
