using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>Trees whose leaves hold the weighted mean of each output.</summary>
internal sealed class MeanForest(float[][] outputs, float[] weights) : IForestModel
{
    public int Outputs => outputs.Length;

    public int[]? RowOrder => null;

    public (float[][] Outputs, NodeRescorer? Rescore) SplitOn(Workspace workspace) => (outputs, null);

    public void Summarise(ReadOnlySpan<int> rows, Span<double> values)
    {
        for (int output = 0; output < values.Length; output++)
        {
            (double weight, double sum) = Totals(rows, outputs[output], weights);
            values[output] = sum / weight;
        }
    }

    /// <summary>The rows' weight, and their weighted sum.</summary>
    [MethodImpl(Jit.Hot)]
    public static (double Weight, double Sum) Totals(ReadOnlySpan<int> rows, float[] values, float[] weights)
    {
        double weight = 0;
        double sum = 0;
        foreach (int row in rows)
        {
            weight += weights[row];
            sum += weights[row] * values[row];
        }
        return (weight, sum);
    }
}
