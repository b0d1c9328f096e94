namespace VarPro.ML.Evaluation;

/// <summary>A metric on held-out rows, with its sign turned if need be so that more is better.</summary>
/// <param name="Merit">On all those rows.</param>
/// <param name="LeftOut">The same without each part of them in turn.</param>
internal sealed record MetricScore(double Merit, double[] LeftOut)
{
    public static MetricScore Failed { get; } = new(double.NaN, []);

    /// <summary>The jackknife's standard error of the difference from another model's score on the same rows.</summary>
    public double ErrorBeside(MetricScore other)
    {
        double[] differences = [.. LeftOut.Zip(other.LeftOut, (own, others) => own - others).Where(double.IsFinite)];
        double mean = differences.DefaultIfEmpty().Average();
        return Math.Sqrt(differences.Sum(own => (own - mean) * (own - mean)) * (1 - 1.0 / Math.Max(1, differences.Length)));
    }
}
