namespace VarPro.ML.Importance;

/// <summary>A way to rank variables. An output equal to the number of outputs means all of them together.</summary>
internal interface IStatistic
{
    bool WasReleased(int variable);

    double Importance(int variable, int output);

    double StandardError(int variable);

    /// <summary>Null if the statistic gives none.</summary>
    double? PValue(int variable);
}

internal sealed class PaperStatistic(ForestScores forest, int outputs) : IStatistic
{
    public bool WasReleased(int variable) => forest.WasReleased(variable);

    public double Importance(int variable, int output) => forest.Paper(variable, output);

    public double StandardError(int variable) => forest.StandardError(forest.Paper(variable, outputs));

    public double? PValue(int variable) => null;
}
