using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Support;

internal static class SlotDropper
{
    /// <summary>ML.NET's slot dropper is internal, but the count selector returns one for any mask given as a single row.</summary>
    public static ITransformer Keeping(IEnumerable<int> kept, int width, string output, string input)
    {
        int[] slots = [.. kept.Distinct().Order()];
        var mask = new VBuffer<float>(width, slots.Length, Array.ConvertAll(slots, _ => 1f), slots);
        var ml = new MLContext(0);
        IDataView row = VectorRows.View(ml, [new VectorRow { Features = mask }], width, input);
        return ml.Transforms.FeatureSelection.SelectFeaturesBasedOnCount(output, input).Fit(row);
    }
}
