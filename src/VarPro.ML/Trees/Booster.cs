using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Trees;

/// <summary>
/// Gradient boosting on squared error, a round at a time. A round's rules may have been grown for it or given, so the caller brings them,
/// and leaves their sums over the growing rows in the workspace.
/// </summary>
/// <param name="outputs">The outputs.</param>
/// <param name="growing">The rows that give the steps.</param>
/// <param name="heldOut">Rows that only take them.</param>
/// <param name="rate">The part of each step that is taken.</param>
/// <param name="workspace">The table, and the sums.</param>
internal sealed class Booster(float[][] outputs, int[] growing, int[] heldOut, double rate, Workspace workspace)
{
    private readonly double _priorRows = Math.Min(10, workspace.Table.Rows / 10.0);

    /// <summary>By output, then row, what the rounds so far leave unexplained.</summary>
    public float[][] Residuals { get; } = workspace.CopyOf(outputs);

    /// <summary>By output, for each of the held-out rows.</summary>
    public float[][] Predictions() =>
        [.. outputs.Zip(Residuals, (output, residual) => Array.ConvertAll(heldOut, row => output[row] - residual[row]))];

    /// <summary>The part of a leaf's mean that is its step. The mean is shrunk as if by some rows of zero, to quiet small leaves.</summary>
    /// <param name="weight">The leaf's weight.</param>
    /// <param name="noiseShare">Scales the shrinkage.</param>
    public double Taken(double weight, double noiseShare) => rate * weight / (weight + _priorRows * noiseShare);

    /// <summary>By leaf, then output, the steps that the workspace's sums give.</summary>
    [MethodImpl(Jit.Hot)]
    public float[] Steps(RuleSet rules, double noiseShare = 1)
    {
        var steps = new float[rules.Leaves * outputs.Length];
        for (int leaf = 0; leaf < rules.Leaves; leaf++)
        {
            double weight = workspace.Sums.Weight(leaf);
            for (int output = 0; output < outputs.Length && weight > 0; output++)
                steps[leaf * outputs.Length + output] = (float)(Taken(weight, noiseShare) * workspace.Sums.Sum(leaf, output) / weight);
        }
        return steps;
    }

    /// <summary>Takes a round's steps from the residuals.</summary>
    /// <param name="rules">The round's rules.</param>
    /// <param name="steps">Their steps.</param>
    /// <param name="before">Sees each leaf's held-out rows before they take the step.</param>
    [MethodImpl(Jit.Hot)]
    public void Take(RuleSet rules, float[] steps, LeafVisitor? before = null)
    {
        int[] leafOfRow = workspace.Sums.RuleOfRow;
        heldOut.CopyTo(workspace.Rows, 0);
        rules.Route(workspace.Rows.AsSpan(0, heldOut.Length), workspace.Table, workspace.Router, (leaf, rows) =>
        {
            before?.Invoke(leaf, rows);
            workspace.Sums.Place(leaf, rows);
        });
        for (int output = 0; output < outputs.Length; output++)
        {
            Subtract(Residuals[output], growing, leafOfRow, steps.AsSpan(output), outputs.Length);
            Subtract(Residuals[output], heldOut, leafOfRow, steps.AsSpan(output), outputs.Length);
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Subtract(float[] residuals, int[] rows, int[] leafOfRow, ReadOnlySpan<float> steps, int stride)
    {
        foreach (int row in rows)
            residuals[row] -= steps[leafOfRow[row] * stride];
    }
}
