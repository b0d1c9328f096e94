using VarPro.ML.Input;

namespace VarPro.ML.Trees;

/// <summary>A random survival forest's trees: log-rank splits, and leaves that summarise their Nelson-Aalen curve.</summary>
internal sealed class SurvivalForest(SurvivalTimes times, int outputs, Func<HazardCurve, int, double> summary) : IForestModel
{
    private readonly float[][] _oneOutput = [new float[times.Time.Length]];

    public int Outputs => outputs;

    public int[] RowOrder => times.ByTime;

    /// <summary>The squared-error split of a node's own log-rank scores maximises the standardised log-rank statistic.</summary>
    /// <summary>Section 5 of the paper: each row's out-of-bag estimate from a guided random survival forest stands in for g(Y).</summary>
    public static Target Estimate(Target target, VarProTarget wanted, ColumnSampler sampler, int trees, WorkerPool workers)
    {
        if (target.Survival is not { } times)
            return target;
        workers.Context.BeginStage("Growing the survival forest");
        var model = new SurvivalForest(
            times,
            target.Outputs,
            wanted.Kind switch
            {
                TargetKind.CumulativeHazard => (curve, _) => curve.IntegratedHazard(times.LastTime),
                TargetKind.RestrictedMean => (curve, output) => curve.RestrictedMean(wanted.Times[output]),
                _ => (curve, output) => curve.Survival(wanted.Times[output]),
            }
        );
        double[][] estimates = new OutOfBagForest(model, trees, workers).Predict(sampler, reportProgress: true);
        return target with { Plain = Array.ConvertAll(estimates, values => Output.Standardised(values, times.Weights)) };
    }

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
