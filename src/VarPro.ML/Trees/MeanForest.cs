using System.Runtime.CompilerServices;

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
            values[output] = Mean(rows, outputs[output], weights, 0);
    }

    /// <summary>The weighted mean, shrunk toward zero as if by extra rows of that weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mean(ReadOnlySpan<int> rows, float[] values, float[] weights, double shrinkage)
    {
        double weight = shrinkage,
            sum = 0;
        foreach (int row in rows)
            (weight, sum) = (weight + weights[row], sum + weights[row] * values[row]);
        return sum / weight;
    }
}
