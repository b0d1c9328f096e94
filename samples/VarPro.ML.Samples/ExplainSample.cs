using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Samples;

/// <summary>Why one house in Ames is priced as it is, and whether it is like the houses that the fit saw.</summary>
internal static class ExplainSample
{
    public static void Run()
    {
        const string label = "Sale_Price";
        var ml = new MLContext(seed: 1);
        DataOperationsCatalog.TrainTestData split = ml.Data.TrainTestSplit(SampleData.Load("ames.csv"), testFraction: 0.1);
        IEnumerable<string> columns = split.TrainSet.Schema.Select(column => column.Name).Where(name => name != label);
        VarProResult result = ml.Transforms.FeatureSelection.VarProImportance(split.TrainSet, columns, label);

        VarProFeature first = result.Selected[0];
        Console.WriteLine(
            $"{first.Name} moves the price by {first.Effect.Min(point => point.Effect):N0} to {first.Effect.Max(point => point.Effect):N0}."
        );
        foreach (VarProInteraction pair in result.Interactions.Take(1))
            Console.WriteLine($"The strongest interaction is of {pair.First} and {pair.Second}, typically {pair.Strength:N0}.");

        // The explainer has a file of its own, as a model zip can hold only ML.NET's own transformers.
        result.GetExplainer().WithTop(5).Save(SampleData.OutputPath("ames-explainer.json"));
        var explainer = VarProExplainer.Load(SampleData.OutputPath("ames-explainer.json"));
        Explained house = ml
            .Data.CreateEnumerable<Explained>(explainer.Transform(split.TestSet), reuseRowObject: false)
            .MaxBy(row => row.Estimate)!;

        Console.WriteLine(
            $"The dearest new house is estimated at {house.Estimate:N0}, and sold for {house.Price:N0}. Its five largest reasons:"
        );
        foreach ((int slot, float reason) in house.Reasons.Items().OrderByDescending(item => Math.Abs(item.Value)))
            Console.WriteLine($"  {explainer.Features[slot],-20}{reason,10:+#,0;-#,0}");
        Console.WriteLine($"It is more unfamiliar than {house.Unfamiliarity:F0}% of the training houses.");
    }

    private sealed class Explained
    {
        [ColumnName("Sale_Price")]
        public float Price { get; set; }

        public VBuffer<float> Reasons { get; set; }

        public float Estimate { get; set; }

        public float Unfamiliarity { get; set; }
    }
}
