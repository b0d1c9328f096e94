namespace VarPro.ML;

/// <summary>The statistic that ranks the features.</summary>
public enum VarProMethod
{
    /// <summary>This library's extension of the paper. It finds more of the true features at a cutoff of 2.</summary>
    Default,

    /// <summary>Algorithm 1 of Lu and Ishwaran: the mean absolute release difference over its standard deviation.</summary>
    Paper,
}
