using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Explain;

/// <summary>
/// Measures the pairs that the trees propose on the labels themselves. With every feature's curve taken away, a pair's
/// interaction is what the cells of its grid hold beyond the grid's rows and columns.
/// </summary>
internal static class Interactions
{
    private const int PairsTried = 12;
    private const int MostListed = 5;
    private const int MostGroups = 6;
    private const int Sweeps = 30;
    private const double Level = 0.01;

    public static VarProInteraction[] Find(
        KeptModel model,
        HeldOutSample sample,
        EffectCurve?[] curves,
        Target target,
        InputVariable[] variables,
        FitContext context
    )
    {
        BinnedTable table = sample.Table;
        int[] variableOf = table.VariableOfColumn;
        (int First, int Second)[] pairs =
        [
            .. model.Pairs.Where(pair => variableOf[pair.First] != variableOf[pair.Second]).Take(PairsTried),
        ];
        float[][] rests = [.. sample.Residuals.Select((_, output) => LessCurves(target.Plain[output].Values, output, curves, sample))];
        int most = (int)Math.Clamp(Math.Sqrt(Math.Min(sample.Rows.Length / 20.0, table.Units.Count / 6.0)), 2, MostGroups);
        VarProInteraction[] measured = context.Map(pairs, pair =>
        {
            byte[] first = Groups(pair.First);
            byte[] second = Groups(pair.Second);
            double least = Math.Log(pairs.Length * rests.Length / Level);
            return new VarProInteraction(
                variables[variableOf[pair.First]].Name,
                variables[variableOf[pair.Second]].Name,
                rests
                    .Select(
                        (rest, output) =>
                            Math.Min(double.MaxValue, target.Plain[output].Scale * Strength(first, second, rest, sample, least))
                    )
                    .Max()
            );
        });
        return
        [
            .. measured
                .Where(pair => pair.Strength > 0)
                .OrderByDescending(pair => pair.Strength)
                .DistinctBy(pair => $"{pair.First}\n{pair.Second}")
                .Take(MostListed),
        ];

        byte[] Groups(int column) => sample.GroupsOf(table.Columns[column], BinGroups.Few(table.Columns[column], table.Rows, most).OfBin);
    }

    [MethodImpl(Jit.Hot)]
    private static float[] LessCurves(float[] values, int output, EffectCurve?[] curves, HeldOutSample sample)
    {
        float[] rest = Array.ConvertAll(sample.Rows, row => values[row]);
        foreach (EffectCurve? curve in curves)
        {
            for (int place = 0; place < curve?.GroupOfRow.Length; place++)
                rest[place] -= (float)curve.Means[output][curve.GroupOfRow[place]];
        }
        return rest;
    }

    /// <summary>The interaction's root mean square, less what noise gives; 0 if chance could explain it.</summary>
    [MethodImpl(Jit.Hot)]
    private static double Strength(byte[] first, byte[] second, float[] rest, HeldOutSample sample, double leastNegLogP)
    {
        int width = second.Max() + 1;
        var weights = new double[(first.Max() + 1) * width];
        var means = new double[weights.Length];
        for (int place = 0; place < rest.Length; place++)
        {
            weights[first[place] * width + second[place]] += sample.Weights[place];
            means[first[place] * width + second[place]] += sample.Weights[place] * rest[place];
        }
        for (int cell = 0; cell < means.Length; cell++)
            means[cell] /= Math.Max(weights[cell], 1e-30);
        double[] joint = [.. means];
        int freedom = weights.Count(weight => weight > 0) + 1 - RemoveMargins(joint, weights, width);

        // The variance is taken along the pattern that was found, with the rows of a unit together.
        var terms = new float[rest.Length];
        double squares = 0;
        for (int place = 0; place < rest.Length; place++)
        {
            int cell = first[place] * width + second[place];
            squares += sample.Weights[place] * joint[cell] * joint[cell];
            terms[place] = (float)(sample.Weights[place] * joint[cell] * (rest[place] - means[cell] + joint[cell]));
        }
        double chiSquare = squares * squares / Math.Max(sample.Table.Units.VarianceOfSum(sample.Rows, terms), 1e-30);
        return freedom > 0 && chiSquare > freedom && Probabilities.NegLogP(chiSquare, freedom) > leastNegLogP
            ? Math.Sqrt(squares * (1 - freedom / chiSquare) / weights.Sum())
            : 0;
    }

    /// <summary>Takes the grid's row and column means out in turn, and returns how many rows and columns are filled.</summary>
    [MethodImpl(Jit.Hot)]
    private static int RemoveMargins(double[] cells, double[] weights, int width)
    {
        int height = cells.Length / width;
        int filled = 0;
        for (int line = 0; line < Sweeps * (height + width); line++)
        {
            int margin = line % (height + width);
            (int start, int step, int count) = margin < height ? (margin * width, 1, width) : (margin - height, width, height);
            double weight = 0;
            double sum = 0;
            for (int cell = start; cell < start + count * step; cell += step)
            {
                weight += weights[cell];
                sum += weights[cell] * cells[cell];
            }
            for (int cell = start; cell < start + count * step && weight > 0; cell += step)
                cells[cell] -= sum / weight;
            filled += line == margin && weight > 0 ? 1 : 0;
        }
        return filled;
    }
}
