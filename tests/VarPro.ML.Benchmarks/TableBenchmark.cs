using System.Diagnostics;
using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Transforms;
using VarPro.ML.Simulations;
using static VarPro.ML.Benchmarks.Markdown;

namespace VarPro.ML.Benchmarks;

/// <summary>Does selection keep the model? Every selection is made inside the fold, from its training rows.</summary>
internal static class TableBenchmark
{
    private const int Folds = 3;
    private const double HurtBelow = -0.02;

    /// <param name="folder">CSV files, gzipped or not, each with its label last; null for the sample data.</param>
    public static void Run(string? folder)
    {
        string[] headings = ["Table", "All columns", "Default: change", "kept", "Smallest: change", "kept", "Top 6: change", "kept"];
        Table($"FastTree's skill over {Folds} folds", headings);
        var rows = new List<double[]>();
        foreach ((string name, Dataset data) in Tables(folder))
        {
            rows.Add(Compare(data));
            Row([name, .. rows[^1].Select(figure => Figure(figure))]);
        }
        Row(["mean", .. Enumerable.Range(0, 7).Select(column => Figure(rows.Average(row => row[column])))]);
        int[] changes = [1, 3, 5];
        Row(["worst", "", .. changes.SelectMany(column => new[] { Figure(rows.Min(row => row[column])), "" })]);
        Row(["tables hurt", "", .. changes.SelectMany(column => new[] { $"{rows.Count(row => row[column] < HurtBelow)}", "" })]);
    }

    /// <summary>The same for a selection that is given the default FastTree, with its time as a multiple of one fit of that.</summary>
    public static void RunForTrainer(string? folder)
    {
        Table($"Selecting for FastTree, over {Folds} folds", ["Table", "Change", "Kept", "Fits", "Seconds", "Times one fit"]);
        foreach ((string name, Dataset data) in Tables(folder))
        {
            double[][] folds = [.. Splits(data).Select(split => ForTrainer(split.Train, split.Test))];
            Row([name, .. Enumerable.Range(0, folds[0].Length).Select(column => Figure(folds.Average(fold => fold[column])))]);
        }
    }

    private static IEnumerable<(string Name, Dataset Data)> Tables(string? folder) =>
        folder is null
            ? [("Ames", RealData.Ames), ("breast cancer", RealData.BreastCancer), ("penguins", RealData.Penguins)]
            : Directory
                .GetFiles(folder)
                .Where(path => path.EndsWith(".csv", StringComparison.Ordinal) || path.EndsWith(".csv.gz", StringComparison.Ordinal))
                .Order(StringComparer.Ordinal)
                .Select(path => (Path.GetFileName(path), RealData.Load(path)));

    private static IEnumerable<(Dataset Train, Dataset Test)> Splits(Dataset data)
    {
        int[] order = [.. Enumerable.Range(0, data.Label.Length).Where(row => data.Label.GetValue(row) is not (null or float.NaN))];
        Draws.For("folds", 1).Shuffle(order);
        Dataset Side(int fold, bool isTest) => data.Rows([.. order.Where((_, place) => place % Folds == fold == isTest)]);
        return Enumerable.Range(0, Folds).Select(fold => (Side(fold, isTest: false), Side(fold, isTest: true)));
    }

    private static double[] ForTrainer(Dataset train, Dataset test)
    {
        var ml = new MLContext(1);
        IEstimator<ITransformer> trainer =
            train.Label is not string[] labels ? ml.Regression.Trainers.FastTree()
            : labels.Distinct().Count() == 2
                ? ml.Transforms.Conversion.MapValue("Label", [KeyValuePair.Create(labels[0], true)])
                    .Append(ml.BinaryClassification.Trainers.FastTree())
            : ml.Transforms.Conversion.MapValueToKey("Label")
                .Append(ml.MulticlassClassification.Trainers.OneVersusAll(ml.BinaryClassification.Trainers.FastTree()));
        var clock = Stopwatch.StartNew();
        double all = Skill(train, test, [.. train.Features.Keys]);
        double oneFit = clock.Elapsed.TotalSeconds;
        VarProResult result = train.Select(new() { Trainer = trainer });
        double seconds = clock.Elapsed.TotalSeconds - oneFit;
        double fits = int.Parse(result.Settings["trainerFits"], CultureInfo.InvariantCulture);
        double change = Skill(train, test, [.. result.SelectedInputs]) - all;
        return [change, (double)result.Selected.Count / train.Features.Count, fits, seconds, seconds / oneFit];
    }

    private static double[] Compare(Dataset data)
    {
        var means = new double[7];
        foreach ((Dataset train, Dataset test) in Splits(data))
        {
            double all = Skill(train, test, [.. data.Features.Keys]);
            means[0] += all / Folds;
            (int, VarProCutoff)[] cutoffs = [(1, VarProCutoff.Validated), (3, VarProCutoff.Smallest), (5, VarProCutoff.Top(6))];
            foreach ((int column, VarProCutoff cutoff) in cutoffs)
            {
                string[] kept = [.. train.Select(new() { Cutoff = cutoff }).SelectedInputs];
                means[column] += (Skill(train, test, kept) - all) / Folds;
                means[column + 1] += (double)kept.Length / data.Features.Count / Folds;
            }
        }
        return means;
    }

    /// <summary>R squared, or 2 AUC - 1 averaged over the classes.</summary>
    private static double Skill(Dataset train, Dataset test, string[] columns)
    {
        if (columns.Length == 0)
            return 0;
        var ml = new MLContext(1);
        IEstimator<ITransformer> features = ml
            .Transforms.Concatenate("Features", [.. train.Features.Keys.Intersect(columns)])
            .Append(ml.Transforms.ReplaceMissingValues("Features", replacementMode: MissingValueReplacingEstimator.ReplacementMode.Mean));
        if (
            columns.Where(column => train.Features[column] is string[]).Select(column => new InputOutputColumnPair(column)).ToArray() is
            { Length: > 0 } texts
        )
        {
            features = ml.Transforms.Categorical.OneHotEncoding(texts).Append(features);
        }

        if (train.Label is not string[] labels)
        {
            return ml
                .Regression.Evaluate(features.Append(ml.Regression.Trainers.FastTree()).Fit(train.Columns()).Transform(test.Columns()))
                .RSquared;
        }

        string[] classes = [.. labels.Intersect((string[])test.Label).Order(StringComparer.Ordinal)];
        return classes
            .Skip(classes.Length == 2 ? 1 : 0)
            .Average(name =>
            {
                IDataView OneClass(Dataset data) =>
                    (data with { Label = Array.ConvertAll((string[])data.Label, label => label == name) }).Columns();
                ITransformer model = features.Append(ml.BinaryClassification.Trainers.FastTree()).Fit(OneClass(train));
                return 2 * ml.BinaryClassification.Evaluate(model.Transform(OneClass(test))).AreaUnderRocCurve - 1;
            });
    }
}
