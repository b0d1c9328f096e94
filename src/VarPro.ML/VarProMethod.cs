namespace VarPro.ML;

/// <summary>The statistic that ranks the features.</summary>
public enum VarProMethod
{
    /// <summary>This library's extension of the paper: release, tempered by a test. It finds more true features at 2.</summary>
    Default,

    /// <summary>Algorithm 1 of Lu and Ishwaran: the mean absolute release difference over its standard deviation.</summary>
    Paper,
}
