namespace VarPro.ML;

/// <summary>The out-of-bag error of a forest on the top-ranked features.</summary>
public sealed class VarProErrorPoint
{
    internal VarProErrorPoint(int featureCount, double error, double standardError) =>
        (FeatureCount, Error, StandardError) = (featureCount, error, standardError);

    /// <summary>How many features the forest had, from 0.</summary>
    public int FeatureCount { get; }

    /// <summary>Squared error, or each class's Brier score, as a share of that of guessing the mean; for survival, the CRPS.</summary>
    public double Error { get; }

    /// <summary>The standard error of <see cref="Error"/>.</summary>
    public double StandardError { get; }
}
