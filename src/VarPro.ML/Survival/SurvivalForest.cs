using VarPro.ML.Trees;

namespace VarPro.ML.Survival;

/// <summary>A random survival forest's trees: log-rank splits, and leaves that summarise their Nelson-Aalen curve.</summary>
internal sealed class SurvivalForest(SurvivalTimes times, int outputs, Func<HazardCurve, int, double> summary) : IForestModel
{
    private readonly float[][] _oneOutput = [new float[times.Time.Length]];

    public int Outputs => outputs;

    public int[] RowOrder => times.ByTime;

    /// <summary>The squared-error split of a node's own log-rank scores maximises the standardised log-rank statistic.</summary>
    public (float[][] Outputs, NodeRescorer? Rescore) SplitOn(Workspace workspace)
    {
        float[][] scores = workspace.CopyOf(_oneOutput);
        return (scores, rows => times.Residuals(rows, scores[0]));
    }

    public void Summarise(ReadOnlySpan<int> rows, Span<double> values)
    {
        HazardCurve curve = times.Curve(rows);
        for (int output = 0; output < values.Length; output++)
            values[output] = summary(curve, output);
    }
}
