using Microsoft.ML;
using Microsoft.ML.Data;

namespace VarPro.ML.Cli.Training;

/// <summary>
/// Adds uncorrelated blends of a vector's quantities to it. A linear model can then predict nothing new, but ML.NET's linear trainers
/// reach what they would stop far short of, such as the small difference of two large columns.
/// </summary>
internal static class Whitening
{
    private const int MostSlots = 300;
    private const int MostRows = 5000;

    // What a slot has beyond the earlier ones is only rounding if its variance is below this share of the slot's own.
    private const double Rounding = 1e-9;

    public static IEstimator<ITransformer> Of(MLContext ml, StoredRows data, string features, string spareName)
    {
        int step = 1 + (data.Count - 1) / MostRows;
        VBuffer<float>[] rows = [.. data.GetColumn<VBuffer<float>>(features).Where((_, row) => row % step == 0).Select(Copy)];
        int[] slots = Quantities(rows);
        double[] means = Array.ConvertAll(slots, slot => rows.Average(row => (double)row.GetItemOrDefault(slot)));
        double[][] values = [.. slots.Zip(means, (slot, mean) => Array.ConvertAll(rows, row => row.GetItemOrDefault(slot) - mean))];
        double[][] blends =
            Cholesky.Whitening(slots.Length, (first, second) => Kernels.Dot(values[first], values[second], rows.Length), Rounding);
        if (blends.Length == 0)
            return ml.Transforms.CopyColumns(features, features);

        // The trainers' defaults expect a row's length to be about 1.
        double scale = Math.Sqrt((double)rows.Length / blends.Length);
        void Blend(Holder<VBuffer<float>> given, Holder<VBuffer<float>> made)
        {
            double[] centred = [.. slots.Select((slot, place) => given.Value.GetItemOrDefault(slot) - means[place])];
            made.Value = new(blends.Length, [.. blends.Select(blend => (float)(scale * Kernels.Dot(blend, centred, centred.Length)))]);
        }
        (SchemaDefinition input, SchemaDefinition output) = (Named(features, rows[0].Length), Named(spareName, blends.Length));
        return ml
            .Transforms.CustomMapping<Holder<VBuffer<float>>, Holder<VBuffer<float>>>(Blend, null, input, output)
            .Append(ml.Transforms.Concatenate(features, features, spareName));
    }

    /// <summary>
    /// The slots that most rows fill with more than 0 or 1. Rare levels and words are left to the trainer's own shrinking.
    /// </summary>
    private static int[] Quantities(VBuffer<float>[] rows) =>
        [
            .. rows.SelectMany(row => row.Items())
                .Where(entry => entry.Value is not (0 or 1))
                .CountBy(entry => entry.Key)
                .Where(slot => 2 * slot.Value > rows.Length)
                .Select(slot => slot.Key)
                .Order()
                .Take(MostSlots),
        ];

    private static VBuffer<float> Copy(VBuffer<float> vector)
    {
        VBuffer<float> copy = default;
        vector.CopyTo(ref copy);
        return copy;
    }

    private static SchemaDefinition Named(string name, int width) =>
        Holder<VBuffer<float>>.Named(name, new VectorDataViewType(NumberDataViewType.Single, width));
}
