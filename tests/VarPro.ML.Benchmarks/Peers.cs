using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Simulations;

namespace VarPro.ML.Benchmarks;

/// <summary>ML.NET's own ways to choose features.</summary>
internal static class Peers
{
    private const int Permutations = 5,
        MostRanked = 40;

    /// <summary>
    /// Default FastTree on three quarters of the rows; a feature is selected if its mean rise in error on the rest exceeds twice its
    /// standard deviation.
    /// </summary>
    public static (string Name, double Score, bool Selected)[] PermutationImportance(IDataView data)
    {
        var ml = new MLContext(1);
        DataOperationsCatalog.TrainTestData split = ml.Data.TrainTestSplit(data, 0.25);
        var model = ml.Regression.Trainers.FastTree().Fit(split.TrainSet);
        string[] names = SlotNames(data);
        return
        [
            .. ml
                .Regression.PermutationFeatureImportance(model, split.TestSet, permutationCount: Permutations)
                .Select(
                    (rise, slot) =>
                        (names[slot], rise.MeanSquaredError.Mean, rise.MeanSquaredError.Mean > 2 * rise.MeanSquaredError.StandardDeviation)
                ),
        ];
    }

    /// <summary>
    /// The selector hides its scores, so the ranking is the order in which features enter as more are asked for.
    /// It has no cutoff either, so it is told the true number of features.
    /// </summary>
    public static (string Name, double Score, bool Selected)[] MutualInformation(Dataset data)
    {
        IDataView view = data.Vector();
        string[][] sets =
        [
            .. Enumerable.Range(1, Math.Min(MostRanked, data.Features.Count - 1)).Select(count => TopByMutualInformation(view, count)),
        ];
        return
        [
            .. data.Features.Keys.Select(name =>
                (name, (double)sets.Count(set => set.Contains(name)), sets[data.Signal.Count - 1].Contains(name))
            ),
        ];
    }

    public static string[] TopByMutualInformation(IDataView data, int count)
    {
        var ml = new MLContext(1);
        IDataView labelled =
            data.Schema["Label"].Type is TextDataViewType
                ? ml.Transforms.Conversion.MapValueToKey("Label").Fit(data).Transform(data)
                : data;
        return SlotNames(
            ml.Transforms.FeatureSelection.SelectFeaturesBasedOnMutualInformation("Features", slotsInOutput: count)
                .Fit(labelled)
                .Transform(labelled)
        );
    }

    private static string[] SlotNames(IDataView data)
    {
        if (!data.Schema["Features"].HasSlotNames())
            return [.. Enumerable.Range(1, ((VectorDataViewType)data.Schema["Features"].Type).Size).Select(Dataset.NameOf)];
        VBuffer<ReadOnlyMemory<char>> names = default;
        data.Schema["Features"].GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }
}
