using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Simulations;
using static VarPro.ML.Benchmarks.Markdown;

namespace VarPro.ML.Benchmarks;

/// <summary>Does selecting help FastTree? Every selection is made inside the fold, from its training rows.</summary>
internal static class ModelBenchmark
{
    private const int Folds = 10,
        NoiseColumns = 100;

    public static void Run()
    {
        Dataset cirrhosis = RealData.Cirrhosis;
        // FastTree has no survival task, so the question becomes whether the patient died during follow-up.
        cirrhosis = cirrhosis with { Label = Array.ConvertAll(cirrhosis.Events!, died => died ? "died" : "alive"), Events = null };
        cirrhosis.Features.Remove("id");
        Table(
            $"FastTree's error over {Folds} folds, with its standard error",
            "File",
            "Columns",
            "Kept",
            "All columns",
            "VarPro",
            "Mutual information"
        );
        foreach (
            (string name, Dataset real) in new[]
            {
                ("Ames (RMSE)", RealData.Ames),
                ("penguins (error rate)", RealData.Penguins),
                ("breast cancer (error rate)", RealData.BreastCancer),
                ("cirrhosis (error rate)", cirrhosis),
            }
        )
        {
            Random random = Draws.For(name, 1);
            Compare(name, real);
            Compare(
                $"with {NoiseColumns} noise columns",
                Enumerable
                    .Range(0, NoiseColumns)
                    .Aggregate(real, (data, column) =>
                        data.With($"noise{column}", Draws.Repeat(real.Label.Length, () => (float)random.Normal()))
                    )
            );
        }
    }

    private static void Compare(string name, Dataset data)
    {
        int[] order = [.. Enumerable.Range(0, data.Label.Length)];
        Draws.For("folds", 1).Shuffle(order);
        double[][] folds =
        [
            .. Enumerable
                .Range(0, Folds)
                .Select(fold =>
                {
                    Dataset train = data.Rows([.. order.Where((_, place) => place % Folds != fold)]),
                        test = data.Rows([.. order.Where((_, place) => place % Folds == fold)]);
                    string[] ours = [.. train.Select().SelectedInputs];
                    string[] mutual = ours.Length == data.Features.Count ? ours : Peers.TopByMutualInformation(train.Vector(), ours.Length);
                    return new[]
                    {
                        ours.Length,
                        Error(train, test, [.. data.Features.Keys]),
                        Error(train, test, ours),
                        Error(train, test, mutual),
                    };
                }),
        ];
        Row([
            name,
            $"{data.Features.Count}",
            Figure(folds.Average(fold => fold[0]), 1),
            .. Enumerable
                .Range(1, 3)
                .Select(method =>
                {
                    double mean = folds.Average(fold => fold[method]),
                        error = Math.Sqrt(folds.Sum(fold => Math.Pow(fold[method] - mean, 2)) / (Folds - 1) / Folds);
                    return mean > 100 ? $"{mean:N0} ± {error:N0}" : $"{mean:F3} ± {error:F3}";
                }),
        ]);
    }

    private static double Error(Dataset train, Dataset test, string[] columns)
    {
        var ml = new MLContext(1);
        IEstimator<ITransformer> features = ml
            .Transforms.Concatenate("Features", columns)
            .Append(
                ml.Transforms.ReplaceMissingValues(
                    "Features",
                    replacementMode: Microsoft.ML.Transforms.MissingValueReplacingEstimator.ReplacementMode.Mean
                )
            );
        if (
            columns.Where(column => train.Features[column] is string[]).Select(column => new InputOutputColumnPair(column)).ToArray() is
            { Length: > 0 } texts
        )
        {
            features = ml.Transforms.Categorical.OneHotEncoding(texts).Append(features);
        }

        if (train.Label is float[])
        {
            return ml
                .Regression.Evaluate(features.Append(ml.Regression.Trainers.FastTree()).Fit(train.Columns()).Transform(test.Columns()))
                .RootMeanSquaredError;
        }

        ITransformer model = features
            .Append(ml.Transforms.Conversion.MapValueToKey("Label"))
            .Append(ml.MulticlassClassification.Trainers.OneVersusAll(ml.BinaryClassification.Trainers.FastTree()))
            .Fit(train.Columns());
        return 1 - ml.MulticlassClassification.Evaluate(model.Transform(test.Columns())).MicroAccuracy;
    }
}
