namespace VarPro.ML.Evaluation;

/// <summary>A kind of model that is fitted in folds, and scored by the user's metric.</summary>
internal interface IJudge
{
    /// <summary>How many folds it runs. They are the first of the fit's own.</summary>
    int Folds { get; }

    /// <summary>The score of giving every row one answer; null if the metric is the user's own, or no set has been scored yet.</summary>
    MetricScore? OfNone { get; }

    /// <summary>The merit is NaN if the model's answers are not numbers.</summary>
    /// <param name="sets">By fold, the variables to learn from.</param>
    MetricScore Score(int[][] sets);
}
